"""What was done, in the words of a paper's methods section."""

import platform
from collections.abc import Iterator, Sequence
from importlib.metadata import version

import numpy as np

import mcda
from mcda._text import count, listing
from mcda.core.shuffles import FEW_FEATURES, MOST_ROWS, are_repeated_measures
from mcda.evaluation.assessment import Assessment, assess_picture
from mcda.evaluation.features import feature_evidence
from mcda.evaluation.pairs import MOST_CLASSES
from mcda.evaluation.significance import confounders, is_partly_paired, rows_to_test
from mcda.evaluation.study import Picture, Study
from mcda.features import transforms
from mcda.plots.paper_points import Points
from mcda.plots.paper_roc import Roc
from mcda.plots.paper_sheet import Sheet

CITATION = (
    "Zheng, S., Nie, F., Ding, C. and Huang, H. (2016). A Harmonic Mean Linear Discriminant Analysis for Robust "
    "Image Classification. IEEE 28th International Conference on Tools with Artificial Intelligence, 402–409. "
    "arXiv:1610.04631."
)
_LIBRARIES = "numpy", "scipy", "scikit-learn", "openTSNE", "matplotlib"


def methods_paragraph(study: Study, pictures: Sequence[Picture], sheet: Sheet | None = None) -> str:
    """``sheet`` is the figure, whose map and ROC curves are then described too."""
    size = f"{count(int(study.usable.sum()), 'sample')} of {count(study.X.shape[1], 'feature')}"
    sentences = [f"{size} were projected by {listing(map(_named, pictures), 99, quoted=False)}.", *_preparation(study)]
    if any(picture.fit.tuning_scores for picture in pictures):
        sentences.append("Parameters were chosen by threefold cross-validation within the training samples.")
    if study.held.any():
        sentences.append(_evidence(study, pictures[-1]))
    if study.has_labels:
        sentences += _further_tests(study)
    sentences += _further_panels(study, sheet) if sheet else ()
    libraries = ", ".join([f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in _LIBRARIES)])
    return " ".join([*sentences, f"We used mcda-explorer {mcda.__version__} ({libraries})."])


def _named(picture: Picture) -> str:
    details = [
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in picture.fit.parameters.items()
    ]
    if picture.method.key in ("mcda", "kernelmcda", "map"):
        details.append("Zheng et al., 2016")
    return f"{picture.method.name} ({'; '.join(details)})" if details else picture.method.name


def _preparation(study: Study) -> Iterator[str]:
    data = study.data
    if data.extractor:
        yield f"Features were taken from the images by {data.extractor['name'].upper()}."
    if data.recipe and data.recipe.transform:
        yield f"Values were first turned into {transforms.TITLES[data.recipe.transform]}."
    if data.recipe and data.recipe.text_columns:
        yield f"The columns {listing(data.recipe.text_columns)} were encoded as numbers."
    if np.isnan(data.X).any():
        yield "For the projections, missing values were filled with the training samples' medians."
    if study.standardise:
        yield "Features were standardised on the training samples."
    if data.paired:
        yield "Each subject's mean was subtracted from its samples."
    if study.selected is not None:
        how = (
            "a number chosen by inner cross-validation" if study.select == "auto" else f"the best {len(study.selected)}"
        )
        yield f"Within each training set, features were ranked by their ANOVA F statistic, and {how} kept."
    if study.merge:
        yield "For MCDA, classes that pairwise permutation tests on the training samples did not part were merged."


def _further_tests(study: Study) -> Iterator[str]:
    if study.data.ordered:
        yield (
            "As the classes are ordered, a permutation test for trend on their ranks was added, with Bonferroni's "
            "correction for the two tests."
        )
    if not study.data.multilabel and 2 < len(study.training.present) <= MOST_CLASSES:
        yield (
            "Pairs of classes were compared by permutation tests, with Westfall and Young's step-down maxT adjustment."
        )
    if study.held.any() and not (study.data.multilabel or study.data.paired):
        yield "Spread was compared by a permutation test on the ranks of the samples' distances from the median."
    for name in confounders(study):
        yield f"The permutation tests were repeated with the {name} as the unit, and the larger p-value is given."
    found, details = feature_evidence(study), ""
    if study.data.multilabel:
        details += ", for each label against the rest with Bonferroni's correction"
    if np.isnan(study.data.X).any():
        details += ", leaving out missing values"
    yield (
        f"Each feature was tested by {found.test}, with the {found.unit} as the unit{details}, and the false "
        "discovery rate was controlled by the Benjamini–Hochberg procedure."
    )


def _further_panels(study: Study, sheet: Sheet) -> Iterator[str]:
    for panel in sheet.panels:
        if isinstance(panel, Points) and panel.study is not study:
            yield (
                "A nonlinear map of all samples was drawn by cross-fitting: each sample was placed by a fit that "
                "never saw its label."
            )
        if isinstance(panel, Roc):
            yield (
                "ROC curves were computed from each sample's position on the first axis of a projection that was "
                "fitted without it."
            )


def _evidence(study: Study, picture: Picture) -> str:
    found, unit = assess_picture(study, picture), "group" if study.data.has_named_groups else "sample"
    copies = study.data.copies
    has_copies = copies is not None and len(set(copies[study.usable])) < study.usable.sum()
    how = f"on {found.basis('sample')}"
    if found.cross_validated:
        how = f"by fourfold cross-validation ({count(len(found.predicted), 'repeat')})"
    return (
        f"{'Balanced accuracy' if found.uneven else 'Accuracy'} of the three nearest neighbours in each projection "
        f"was estimated {how}, with 95% Wilson intervals. The dependence of labels on features was tested by a "
        f"permutation test ({len(found.test.shuffled)} permutations) on {_statistic(study, found)}. The {unit} was the "
        "unit of splits, intervals and permutations."
        + ("" if found.test_is_shared else " P-values were adjusted for the number of methods by Bonferroni's method.")
        + (" Duplicate samples were kept together." if has_copies else "")
    )


def _statistic(study: Study, found: Assessment) -> str:
    if not found.test_is_shared:
        return "the held-out balanced accuracy"
    _, labels, groups = rows_to_test(study)
    statistic = "the best of leave-one-out ridge regressions"
    statistic += " and the strongest single features" if study.X.shape[1] > FEW_FEATURES else ""
    statistic += f", on {MOST_ROWS} of the samples" if len(labels) > MOST_ROWS else ""
    if are_repeated_measures(labels, groups):
        statistic += ", flipping the sign of each group's differences between classes"
    return statistic + (", both within and between groups" if is_partly_paired(labels, groups) else "")

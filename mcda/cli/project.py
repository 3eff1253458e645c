"""Fit one method and write id,label,dim1,dim2,... as CSV."""

import argparse
from collections.abc import Iterator

from mcda.cli.flags import SWITCH, input_flags, load_input, positive
from mcda.cli.output import progress_line, say_notes, write, write_csv
from mcda.errors import InputError
from mcda.evaluation import Study
from mcda.evaluation.assessment import assess_picture, cautions_of
from mcda.evaluation.evidence import verdict
from mcda.evaluation.insight import how_to_read
from mcda.evaluation.study import Picture
from mcda.export import csv_files
from mcda.export.model import Model
from mcda.methods.honest_map import MCDAMap
from mcda.methods.registry import METHODS, method_named


def add_flags(parser: argparse.ArgumentParser) -> None:
    input_flags(parser)
    parser.add_argument("--method", default="mcda", help=f"{', '.join(METHODS)} (default: mcda)")
    parser.add_argument("--dims", type=positive(int), default=2, metavar="N")
    parser.add_argument("--gamma-scale", type=positive(float), metavar="X", help="default: cross-validated")
    parser.add_argument("--hold-out", action=SWITCH, help="test on a quarter of the rows (default: on a test folder)")
    parser.add_argument("--plot", metavar="FILE", help="ending in .html, .svg, .pdf or .png")
    parser.add_argument("--width", type=positive(float), default=89, metavar="MM", help="of a figure (default: 89)")
    parser.add_argument("--ellipses", action="store_true", help="draw each class's 95%% ellipse")
    parser.add_argument("--save-model", metavar="FILE")


def run(arguments: argparse.Namespace) -> None:
    method = method_named(arguments.method)
    parameters = {} if arguments.gamma_scale is None else {"gamma_scale": arguments.gamma_scale}
    if parameters and method.key != "mcda":
        raise InputError(f"Only MCDA has a gamma, and the method is {method.name}. Leave it out.", "gamma_scale")
    data = load_input(arguments)
    hold_out = data.held_out is not None if arguments.hold_out is None else arguments.hold_out
    study = Study(data, standardise=arguments.standardise, hold_out=hold_out)
    if arguments.dims > max(data.X.shape[1], 2):
        raise InputError(f"{data.name} has {data.X.shape[1]} features. Ask for at most that many dimensions.", "dims")
    picture = study.picture(method.key, arguments.dims, progress=progress_line("steps"), **parameters)

    say_notes(_account(study, picture, tuned=not parameters))
    if arguments.plot:
        write(arguments.plot, _plot(study, picture, arguments))
    if arguments.save_model:
        write(arguments.save_model, Model.of(study, picture).to_bytes())
    write_csv(arguments, csv_files.coordinates_csv(data.ids, data.label_text, picture.coordinates))


def _account(study: Study, picture: Picture, *, tuned: bool) -> Iterator[str]:
    yield from study.notes
    if study.standardise:
        yield "Columns are standardised (--no-standardise turns this off)."
    if picture.own_axes < (dims := picture.coordinates.shape[1]):
        rest = "principal axes" if picture.coordinates[:, -1].any() else "zero"
        yield f"{picture.method.name} has {picture.own_axes} of the {dims} axes; the rest are {rest}."
    for name, value in picture.fit.parameters.items() if tuned else ():
        yield f"Cross-validation chose {name} = {value:g}."
    yield from how_to_read(study, picture)
    if picture.accuracy is not None:
        yield f"3-NN accuracy on {len(picture.correct):,} held-out rows: {picture.accuracy:.3f}."
        found = assess_picture(study, picture)
        yield f"Evidence: {found}; p = {found.p_value:.3g}. {verdict(study, [picture])}"
        yield from found.cautions
    elif study.has_labels and not isinstance(picture.fit.estimator, MCDAMap):
        yield "Every labelled row was fitted, so the picture is untested (--hold-out tests it)."
    if picture.accuracy is None and study.has_labels:
        yield from cautions_of(study)


def _plot(study: Study, picture: Picture, arguments: argparse.Namespace) -> str | bytes:
    from mcda.evaluation.atlas import Atlas
    from mcda.export.map_page import map_html
    from mcda.plots import Look, paper, side_by_side
    from mcda.plots.projection import standalone_html

    look, kind = Look(ellipses=arguments.ellipses, webgl=False), arguments.plot.rpartition(".")[2].lower()
    if kind in paper.FORMATS:
        return paper.figure_bytes(paper.paper_figure(study, [picture], look, arguments.width), kind)
    if isinstance(fitted := picture.fit.estimator, MCDAMap) and arguments.dims == 2 and not study.data.multilabel:
        return map_html(study.data, Atlas.of_picture(study, picture, fitted), progress_line("thumbnails"))
    return standalone_html(side_by_side(study, [picture], look))

"""What a whole line of names says: whether they name features or samples, and which belong together."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mcda._typing import Array

STEMS = "name stem"  # stands for a column, where the start of each name is the group or the class
FILE_ENDING = r"\.(?:bam|sam|cram|cel|raw|d|wiff2?|dia|htrms|mzml|mzxml|mgf|cdf|fastq|fq|sf|spa|spc|jdx)(?:\.gz)?"
_FEATURE = re.compile(
    r"ENS[A-Z]*[GTP]\d{6,}.*|FB(gn|tr)\d+|WBGene\d+|AT\dG\d{5}.*|Y[A-P][LR]\d{3}[WC].*|[NX][MRP]_\d+.*|LOC\d+"  # genes
    r"|.+_(at|st)|ILMN_\d+|A_\d+_P\d+|cg\d{8}|rs\d+|(hsa|mmu)-(miR|let).+"  # probes and variants
    r"|(sp|tr)\|.+|([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2})([-;].*)?"  # UniProt
    r"|[kdpcofgs]__.+|(?i:z?otu|asv)[_ ]?\d+|[0-9a-f]{32}|[ACGT]{50,}|K\d{5}"  # taxa and their genes
    r"|HMDB\d+|M\d+T\d+(_\d+)?|FT\d+|(?i:gene|protein|metabolite|compound|probe|taxon|peak)[_ ]?\d+"
)
_SAMPLE = re.compile(
    rf"(?i).*{FILE_ENDING}(\W.*)?|(GSM|[SED]R[RSX]|SAM[NED]A?)\d+.*|TCGA[-.].+|[ACGT]{{14,18}}([-.]\d+)?"
    r"|(sample|patient|subject|donor|specimen|mouse|animal|cell|lib|library|scan|spectrum|inj|run)[_ .-]?\d+.*"
    r"|.+[_ .-](rep|replicate|r)[_ .-]?\d+|(wt|ko|ctrl|control|mock|treated|untreated|tumou?r|normal|qc|"
    r"blank)[_ .-]?\d+"
)


def are_features(names: Sequence[str]) -> Array:
    return np.array([bool(_FEATURE.fullmatch(name)) for name in names], dtype=bool)


def look_like_features(names: Sequence[str]) -> bool:
    some = names[:: 1 + len(names) // 200]
    return len(names) > 2 and are_features(some).mean() > 0.7


def look_like_samples(names: Sequence[str]) -> bool:
    some = names[:: 1 + len(names) // 200]
    return len(names) > 2 and sum(bool(_SAMPLE.fullmatch(name)) for name in some) > 0.45 * len(some)


def is_axis(values: Array) -> bool:
    """Rising or falling in nearly even steps, as wavelengths do; but not 1, 2, 3."""
    steps = np.diff(values)
    if len(steps) < 9 or np.isnan(steps).any() or not ((steps > 0).all() or (steps < 0).all()):
        return False
    return bool(np.abs(steps).max() < 3 * np.abs(steps).min()) and not ((steps == 1).all() and values[0] in (0, 1))


def numbered_family(names: Sequence[str]) -> Array:
    """The largest set of names that differ only in their numbers."""
    shapes = [re.sub(r"\d+([.,]\d+)?", "#", name) for name in names]
    commonest = Counter(shapes).most_common(1)[0][0] if shapes else ""
    return np.array([shape == commonest for shape in shapes], dtype=bool)


def blocks_by_affix(names: Sequence[str]) -> dict[str, list[int]]:
    """Where each sample has a column for each of several quantities, as "area A" and "height A": each one's columns."""
    for pattern in (
        r"(?P<quantity>.+?)[ _.:]+(?P<sample>[^ _.:]+(?:[_.]\d+)?)",
        r"(?P<sample>.+?)[ _.:]+(?P<quantity>[^\d_.:]+)",
    ):
        found: dict[str, dict[str, int]] = {}
        for column, name in enumerate(names):
            if match := re.fullmatch(pattern, name):
                found.setdefault(match["quantity"], {})[match["sample"]] = column
        samples = max(found.values(), key=len, default={}).keys()
        blocks = {quantity: list(own.values()) for quantity, own in found.items() if own.keys() == samples}
        # WT_1 and KO_1 are classes with replicates, and area_mean and area_max are features.
        are_named = all(any(map(str.isdigit, sample)) and not sample.isdecimal() for sample in samples)
        if len(blocks) > 1 and len(samples) > 3 and any(map(_QUANTITY.search, blocks)) and are_named:
            return blocks
    return {}


_QUANTITY = re.compile(r"(?i)abundance|intensity|area|height|count|tpm|[fr]pkm|cpm|signal|beta|quantity|expression")


def best_quantity(quantities: Sequence[str]) -> str:
    return min(quantities, key=lambda name: (not _QUANTITY.search(name), "norm" not in name.lower()))

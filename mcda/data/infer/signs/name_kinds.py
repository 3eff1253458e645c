"""What a whole line of names says: whether they name features or samples, and which belong together."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice

import numpy as np

from mcda._typing import Array

STEMS = "name stem"  # stands for a column, where the start of each name is the group or the class
FILE_ENDING = r"\.(?:bam|sam|cram|cel|raw|d|wiff2?|dia|htrms|mzml|mzxml|mgf|cdf|fastq|fq|sf|spa|spc|jdx)(?:\.gz)?"
_FEATURE = re.compile(
    r"ENS[A-Z]*[GTP]\d{6,}.*|FB(gn|tr)\d+|WBGene\d+|AT\dG\d{5}.*|Y[A-P][LR]\d{3}[WC].*|[NX][MRP]_\d+.*|LOC\d+"  # genes
    r"|.+_(at|st)|ILMN_\d+|A_\d+_P\d+|cg\d{8}|rs\d+(_\w+)?|(hsa|mmu)-(miR|let).+"  # probes and variants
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
_QUANTITY = re.compile(
    r"(?i)abundance|intensity|area|height|count|tpm|[fr]pkm|cpm|signal|beta|quantity|expression|reads|coverage|(^|_)num$"
)


def are_features(names: Sequence[str]) -> Array:
    return np.array([bool(_FEATURE.fullmatch(name)) for name in names], dtype=bool)


def are_samples(names: Sequence[str]) -> Array:
    return np.array([bool(_SAMPLE.fullmatch(name)) for name in names], dtype=bool)


def look_like_features(names: Sequence[str]) -> bool:
    some = names[:: 1 + len(names) // 200]
    return len(names) > 2 and are_features(some).mean() > 0.7


def look_like_samples(names: Sequence[str]) -> bool:
    some = names[:: 1 + len(names) // 200]
    return len(names) > 2 and are_samples(some).mean() > 0.45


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


def blocks_by_affix(names: Sequence[str], known: Array | None = None) -> dict[str, dict[int, str]]:
    """Where each sample has a column for each of several quantities, as "area A1" and "height A1".

    For each quantity, the samples' names by their columns. ``known`` marks the names that hold a known sample's.
    """
    by_affix = defaultdict[tuple[bool, str], dict[int, str]](dict)
    for column, name in enumerate(names):
        for gap in islice(re.finditer(r"(?<=[^ _.:])[ _.:]+(?=[^ _.:])", name), 12):
            head, tail = name[: gap.start()], name[gap.end() :]
            by_affix[True, head][column], by_affix[False, tail][column] = tail, head
    by_samples = defaultdict[tuple[bool, frozenset[str]], dict[str, dict[int, str]]](dict)
    times = Counter((is_prefix, name) for (is_prefix, _), own in by_affix.items() for name in set(own.values()))
    for (is_prefix, affix), own in by_affix.items():
        samples = {column: name for column, name in own.items() if times[is_prefix, name] > 1}  # not "area (max)"
        if len(samples) > 3 and len(distinct := frozenset(samples.values())) == len(samples):
            by_samples[is_prefix, distinct][affix] = samples
    found = [blocks for blocks in by_samples.values() if len(blocks) > 1 and _are_quantities(blocks, known)]
    # The most samples, and their names in full.
    return max(
        found, key=lambda blocks: (len(first := next(iter(blocks.values()))), len(max(first.values()))), default={}
    )


def _are_quantities(blocks: dict[str, dict[int, str]], known: Array | None) -> bool:
    """WT_1 and KO_1 are classes with replicates, and area_mean and area_max are features."""
    samples = next(iter(blocks.values()))
    if any(name.isdecimal() for name in samples.values()) or not any(map(names_a_quantity, blocks)):
        return False
    is_known = known is not None and known[list(samples)].mean() > 0.5
    return bool(is_known) or all(any(map(str.isdigit, name)) for name in samples.values())


def names_a_quantity(name: str) -> bool:
    return bool(_QUANTITY.search(name))


def best_quantity(quantities: Sequence[str]) -> str:
    return min(quantities, key=lambda name: (not names_a_quantity(name), "norm" not in name.lower()))

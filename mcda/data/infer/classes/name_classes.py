"""Classes that stand only in the samples' names, as in WT_1 and KO_1."""

import re
from collections import Counter
from collections.abc import Sequence

from mcda.data.infer.signs.name_kinds import FILE_ENDING

_REPLICATE = re.compile(
    r"(?i)(.*?[^\W_])(?:[_ .-]+(?:rep(?:licate)?|r|s|sample)?[_ .-]?\d+|(?<=[a-z]{2})\d+|[_ .-]+[a-h])"
)


def classes_in(ids: Sequence[str]) -> list[str] | None:
    """Each name without its replicate's number, if that leaves a few classes of several samples each."""
    matches = [_REPLICATE.fullmatch(re.sub(rf"(?i)^.*[/\\]|{FILE_ENDING}.*$", "", name)) for name in ids]
    classes = [match[1] if match else "" for match in matches]
    if all(": " in name and ", " in name for name in ids):  # "F1: Sample, DMSO", as Thermo's programs write
        classes = [name.split(", ", 1)[1] for name in ids]
    sizes = Counter(filter(None, classes))
    is_plausible = 2 <= len(sizes) <= len(ids) / 2 and min(sizes.values()) >= 2 and sizes.total() >= 0.8 * len(ids)
    return classes if is_plausible else None


def may_be_subjects(classes: Sequence[str]) -> bool:
    """P01 and P02 are as likely to be patients or plates as classes."""
    names = set(classes) - {""}
    return len({re.sub(r"\d+", "#", name) for name in names}) == 1 or len(names) > 12

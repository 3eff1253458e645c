"""Rows that may belong together, as a patient's visits do, although nobody said so."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcda._text import Question, quote
from mcda._typing import Array
from mcda.data.dataset import Dataset
from mcda.data.infer.signs.name_kinds import STEMS
from mcda.data.vocabulary import has_id_name, names_a_group
from mcda.errors import InputError


def group_codes(names: Sequence[str] | Array) -> Array:
    """A sample with no group is a group of its own."""
    names = np.asarray(names, dtype=str)
    codes = np.unique(names, return_inverse=True)[1]
    return np.where(names == "", codes.max() + 1 + np.arange(len(names)), codes)


def stems(ids: Sequence[str] | Array) -> list[str]:
    """Each name without its last part: p07 for p07_slice3.png, and cat/a for cat/a.rf.91e2.jpg."""
    names = (re.sub(r"(\.rf\.\w+)?\.[A-Za-z]{3,4}$", lambda end: "_0" if end[1] else "", str(name)) for name in ids)
    return [re.sub(r"(?<=[^/])(/[^/_ .-]+|[_ .-]+[^/_ .-]+)$", "", name) for name in names]


def nests_in_classes(groups: Array, data: Dataset) -> bool:
    """Whether there are several groups a class and several rows a group, and each group has one class."""
    rows = data.labelled
    groups, n_classes = groups[rows], len(data.classes)
    n_groups = len(np.unique(groups))
    if data.multilabel or not 2 * n_classes <= n_groups <= 0.6 * len(groups):
        return False
    return len(np.unique(np.column_stack([groups, data.codes[rows]]), axis=0)) == n_groups


def likely_groups(data: Dataset) -> dict[str, Array]:
    found = {}
    for name in data.metadata.columns[:50]:
        role, values = data.roles.get(name), data.metadata[name]
        if role and role.role != "metadata":
            continue
        groups = group_codes(values.astype(str).where(values.notna(), "").to_numpy())
        is_named = (names_a_group(name) or has_id_name(name)) and 4 <= len(np.unique(groups)) <= 0.7 * len(groups)
        if is_named or nests_in_classes(groups, data):
            found[name] = groups
    if (
        not found
        and not str(data.ids[0]).isdecimal()
        and nests_in_classes(by_stem := group_codes(stems(data.ids)), data)
    ):
        found[STEMS] = by_stem
    return dict(sorted(found.items(), key=lambda item: not names_a_group(item[0])))


def with_likely_groups(data: Dataset) -> Dataset:
    if data.has_named_groups or data.independent or not (found := data.likely_groups or likely_groups(data)):
        return replace(data, likely_groups={})
    name, groups = next(iter(found.items()))
    what = "the start of their names" if name == STEMS else quote(name)
    doubt = (
        f"Do samples that share {what} come from one patient, plant or video? There are {len(np.unique(groups)):,} "
        f"such groups. If so, keep each together (--group), or the scores will flatter."
    )
    question = Question(doubt, "group", list(found)[:3], code="likely_group")
    return replace(data, likely_groups=found, notes=[*data.notes, question])


def refuse_lone_groups(title: str, groups: Array) -> None:
    if len(np.unique(groups)) == len(groups) > 1:
        raise InputError(
            f"{quote(title)} is different in every row, so as the group it would keep no rows together. Name the "
            "column that a patient's or a plant's rows share, or use no group.",
            "group",
        )


def noted_groups(title: str, names: Sequence[str] | Array, notes: list[str]) -> Array:
    groups = group_codes(names)
    refuse_lone_groups(title, groups)
    notes.append(
        f"Groups: {quote(title)}, {len(np.unique(groups)):,} of them. No group falls on both sides of a split."
    )
    return groups

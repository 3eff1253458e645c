"""How a table's columns become features. It is learnt without labels, and a model repeats it on new data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mcda import limits
from mcda._text import Alert, count, listing, natural_key, quote
from mcda._typing import Array
from mcda.errors import InputError
from mcda.features import text, transforms

Texts = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Recipe:
    """The features are the ``numeric`` columns, transformed; one for each of ``categories``; then the text's.

    The text is weighed by ``words`` (TF-IDF), or else given to that revision of the ``encoder``.
    """

    numeric: list[str]
    transform: str | None = None
    offset: float = 0.0
    floor: float = 1.0
    categories: dict[str, list[str]] = field(default_factory=dict)
    text: str | None = None
    words: dict[str, float] = field(default_factory=dict)
    encoder: str = ""

    @classmethod
    def learnt(
        cls, numeric: list[str], X: Array, transform: str | None, categorical: Texts, prose: Texts, text_features: str
    ) -> Recipe:
        """``prose`` holds at most one column."""
        offset, floor = transforms.log_offset(X) if transform in ("log", "clr") else (0.0, 1.0)
        categories = {name: sorted(set(values) - {""}, key=natural_key) for name, values in categorical.items()}
        column, words, encoder = next(iter(prose), None), {}, ""
        if column and text_features == "minilm":
            encoder = text.encoder_revision()
        elif column and not (words := text.vocabulary(prose[column])):
            raise InputError(f"No word of {quote(column)} occurs in two rows. Choose a column of running text.", "text")
        return cls(numeric, transform, offset, floor, categories, column, words, encoder)

    @property
    def text_columns(self) -> list[str]:
        return [*self.categories, *([self.text] if self.text else [])]

    @property
    def feature_names(self) -> list[str]:
        names = self.numeric + [f"{name}={value}" for name, values in self.categories.items() for value in values]
        if self.text:
            names += [f"{self.text}:{part}" for part in self.words or range(text.ENCODER_WIDTH)]
        return names

    def apply(self, X: Array, texts: Texts, notes: list[str]) -> Array:
        """``X`` holds the numeric columns as typed, and ``texts`` the others."""
        limits.check("CELLS", len(X) * len(self.feature_names), "The prepared table")
        parts = [self._transformed(X, notes)]
        parts += [_one_hot(name, values, texts[name], notes) for name, values in self.categories.items()]
        if self.categories:
            notes.append(f"One 0/1 feature for each category of {listing(self.categories)}. An empty cell has none.")
        if self.text and self.words:
            parts.append(text.tfidf(texts[self.text], self.words))
            notes.append(
                f"{quote(self.text)} is read as text: TF-IDF of its {count(len(self.words), 'commonest word')}."
            )
        elif self.text:
            parts.append(text.embed(texts[self.text], self.encoder))
            notes.append(f"{quote(self.text)} is read as text, by {text.ENCODER}.")
        return np.hstack(parts)

    def _transformed(self, X: Array, notes: list[str]) -> Array:
        if self.transform is None:
            return X
        if X.shape[1] < (least := 1 if self.transform == "log" else 2):
            raise InputError(f"{self.transform} needs {count(least, 'numeric column')}. Leave it out.", "transform")
        if self.transform != "snv" and (negative := (X < 0).any(axis=0)).any():
            raise InputError(
                f"{self.transform} takes logarithms, and there are negative values in "
                f"{listing(np.array(self.numeric)[negative], 4)}. Leave those columns out, or use no transform.",
                "transform",
            )
        added = f", after adding {self.offset:.3g} for the sake of zeros" if self.offset else ""
        notes.append(f"The values are {transforms.TITLES[self.transform]}{added}.")
        return transforms.transformed(self.transform, X, self.offset, self.floor)


def _one_hot(name: str, categories: list[str], values: Sequence[str], notes: list[str]) -> Array:
    position = {category: i for i, category in enumerate(categories)}
    if unseen := sorted(set(values) - position.keys() - {""}):
        notes.append(Alert(f"{quote(name)} has categories that the model never saw, read as none: {listing(unseen)}."))
    return (np.array([position.get(value, -1) for value in values])[:, None] == np.arange(len(categories))).astype(
        float
    )

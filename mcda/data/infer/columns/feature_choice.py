"""From the columns' roles and the user's options to the features."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from mcda import _moved
from mcda._text import Alert, Question, listing, quote
from mcda.data.cells import NUMBER, TEXT
from mcda.data.dataset import ColumnRole, Why
from mcda.data.infer.columns.label_origins import source_notes
from mcda.data.infer.columns.roles import CATEGORY, PROSE, Survey
from mcda.data.options import Key, Options
from mcda.data.recipe import Recipe
from mcda.data.table import Table
from mcda.errors import InputError

_moved.keep_old_names(__name__)
_LEFT_OUT = ColumnRole("metadata", Why.LEFT_OUT)


@dataclass
class Chosen:
    numeric: list[int] = field(default_factory=list)
    categorical: list[int] = field(default_factory=list)
    prose: list[int] = field(default_factory=list)

    @classmethod
    def of_recipe(cls, recipe: Recipe, columns: list[int], roles: list[ColumnRole]) -> "Chosen":
        first, last = len(recipe.numeric), len(recipe.numeric) + len(recipe.categories)
        chosen = cls(columns[:first], columns[first:last], columns[last:])
        _settle(roles, chosen, set(columns), set(), by_list=True)
        return chosen

    @property
    def columns(self) -> list[int]:
        return self.numeric + self.categorical + self.prose


def find_all(table: Table, keys: tuple[Key, ...], setting: str) -> list[int]:
    return list(dict.fromkeys(column for key in keys for column in table.find(key, setting)))


def choose_features(
    survey: Survey, roles: list[ColumnRole], taken: set[int], options: Options, notes: list[str]
) -> Chosen:
    """``roles`` are brought into line with the choice. ``taken`` are the label, and what was named group or batch."""
    table, excluded = survey.table, find_all(survey.table, options.exclude, "exclude")
    asked = find_all(table, (*(options.columns or ()), *options.include), "columns")
    if clash := [table.columns[column] for column in asked if column in taken]:
        notes.append(f"Left out of the features, as the label or the group: {listing(clash)}.")
    barred, included = taken | set(excluded), set(find_all(table, options.include, "include"))
    chosen = Chosen(prose=[] if options.text is None else table.find(options.text, "text")[:1])
    guessed = [c for c, role in enumerate(roles) if role.role == "feature"] if options.columns is None else []
    for column in sorted({*guessed, *asked}) if options.columns is None else asked:
        if column not in barred and column not in chosen.prose:
            may_encode = bool(options.categories) or column in included
            _kind_of(survey, roles[column], column, chosen, may_encode=may_encode).append(column)

    def having(reason: str) -> list[int]:
        used = barred | set(chosen.columns)
        spare = [c for c, role in enumerate(roles) if role.reason == reason and c not in used]
        return spare if options.columns is None else []

    if options.categories or (options.categories is None and not chosen.columns and not having(PROSE)):
        chosen.categorical = sorted(chosen.categorical + having(CATEGORY))
    if not chosen.columns:
        chosen.prose = sorted(having(PROSE), key=lambda column: -sum(map(len, table.cells[:200, column].text())))[:1]

    _settle(roles, chosen, set(asked), set(excluded) - taken, by_list=options.columns is not None)
    _account(survey, roles, chosen, options, notes)
    return chosen


def _kind_of(survey: Survey, role: ColumnRole, column: int, chosen: Chosen, *, may_encode: bool) -> list[int]:
    """The list of ``chosen`` that a column belongs in."""
    table = survey.table
    if role.role == "feature":
        return chosen.numeric
    kinds = table.cells.kinds[:, column]
    is_text = (kinds == TEXT).any() and not (kinds == NUMBER).any()
    if may_encode and role.reason == PROSE and not chosen.prose:
        return chosen.prose
    if may_encode and (not survey.numeric[column] or column in table.nominal):
        return chosen.categorical
    if is_text:
        raise InputError(
            f"{table.name} has no numbers in {quote(table.columns[column])}. Choose numeric columns as features, "
            "or have categories encoded.",
            "categories",
        )
    return chosen.numeric


def _settle(roles: list[ColumnRole], chosen: Chosen, asked: set[int], excluded: set[int], *, by_list: bool) -> None:
    used = set(chosen.columns)
    for column, role in enumerate(roles):
        if column in excluded or (by_list and role.role == "feature" and column not in used):
            roles[column] = _LEFT_OUT
    for column in asked & set(chosen.numeric):
        roles[column] = ColumnRole("feature", Why.ASKED)
    for column in chosen.categorical:
        roles[column] = ColumnRole("feature", "categories, one-hot")
    for column in chosen.prose:
        roles[column] = ColumnRole("feature", "text")


def _account(survey: Survey, roles: list[ColumnRole], chosen: Chosen, options: Options, notes: list[str]) -> None:
    table, by_reason = survey.table, defaultdict(list)
    for name, role in zip(table.columns, roles, strict=True):
        if role.role not in ("feature", "label") and role.reason != Why.ASKED:
            by_reason[role.reason].append(name)
    if ratings := {table.columns[column] for column in table.ratings}:  # they have an offer of their own
        others = [name for name in by_reason.pop(CATEGORY, ()) if name not in ratings]
        by_reason.update({CATEGORY: others} if others else {})
    offers = [] if options.columns is not None or not chosen.columns else list(_offers(by_reason, options))
    left_out = _reasons(by_reason)
    if not chosen.columns and options.columns is not None:
        raise InputError(f"No column of {table.name} is chosen as a feature. Choose at least one.", "columns")
    if not chosen.columns:
        raise InputError(
            f"{table.name} has no numeric column to use as a feature{f' (left out {left_out})' if left_out else ''}. "
            "Add columns of measurements, or check the separator and the decimal mark.",
            "columns",
        )
    notes += source_notes(by_reason.pop(Why.LABEL_SOURCE, []))
    if by_reason:
        note = f"Left out of the features, {_reasons(by_reason)}."
        is_plain = by_reason.keys() <= {Why.ID, Why.LEFT_OUT, Why.DESCRIPTION, CATEGORY, PROSE}
        described = [table.positions[name] for name in by_reason.get(Why.DESCRIPTION, ())]
        is_plain &= not (table.margins and table.margins.samples == "rows" and survey.numeric[described].any())
        notes.append(
            note if (is_plain and len(by_reason.get(Why.ID, ())) <= 1) or options.columns is not None else Alert(note)
        )
    notes += offers


def _reasons(by_reason: dict[str, list[str]]) -> str:
    return "; ".join(f"as {why}: {listing(names)}" for why, names in by_reason.items())


def _offers(by_reason: dict[str, list[str]], options: Options) -> Iterator[Question]:
    """Each takes its columns out of ``by_reason``, so that they are not spoken of twice."""
    if options.categories is None and (names := by_reason.pop(CATEGORY, None)):
        advice = f"Left out: the categories in {listing(names)}. They can be features too (--categories)."
        yield Question(advice, "categories", [True])
    if options.text is None and (names := by_reason.pop(PROSE, None)):
        yield Question(
            f"Left out: the text in {listing(names)}. Its words can be features too (--text).", "text", names[:3]
        )

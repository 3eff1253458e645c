"""A control for every guess that the reader makes, and a view of what it read."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mcda.data.dataset import Dataset
from mcda.data.formats.delimited import SEPARATORS
from mcda.data.images.folders import classes_and_split
from mcda.data.images.unlabelled import folders_of
from mcda.data.infer.columns.groups import STEMS
from mcda.data.options import Options
from mcda.data.reader import WORKBOOKS, Reader
from mcda.data.sources import Source
from mcda.errors import InputError
from mcda.features import pretrained
from mcda.features import text as text_features
from mcda.features.extractor import Features
from mcda.features.registry import KINDS, TITLES
from pages.parts.data import raw_cells, role_table
from pages.parts.data.uploads import drop_zone
from pages.parts.shell.session import Settings
from pages.parts.shell.text import markdown

_ENCODINGS = [
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
    "mac_roman",
]
_FEW_COLUMNS = 60
_TRANSFORMS = {
    "log": "Logarithm, for intensities",
    "logcpm": "Log counts per million, for reads",
    "snv": "SNV, for spectra",
    "clr": "Centred log-ratio, for compositions",
}
_LAYOUT = ("decimal", "encoding", "separator", "header", "skip_rows")
_FEATURES_HELP = " ".join(f"**{kind.title}** {kind.summary}." for kind in KINDS.values())


def options(settings: Settings) -> Options:
    given: dict[str, Any] = {
        f.name: value for f in fields(Options) if (value := settings.get(f.name)) not in (None, [])
    }
    if len(settings.get("label_columns", ())) > 1:
        given["label"] = settings["label_columns"]
    elif settings.get("label_columns"):
        given.setdefault("label", settings["label_columns"][0])
    if given.get("text_features") == "minilm" and not settings.get("encoder agreed"):
        del given["text_features"]
    given |= {name: tuple(value) for name, value in given.items() if isinstance(value, list)}
    return Options(**given)


def features(settings: Settings) -> Features:
    """The choice of image features. DINOv2 takes effect only once its download is agreed to."""
    name = settings.control(
        st.segmented_control,
        "features",
        "Image features",
        list(TITLES),
        default="hog",
        format_func=TITLES.get,
        help=_FEATURES_HELP,
    )
    if name != "dinov2":
        return Features(name)
    sizes = {size: f"{size.title()} ({side} px)" for size, side in pretrained.SIZES.items()}
    size = settings.control(
        st.segmented_control, "size", "Image size", list(sizes), default="fast", format_func=sizes.get
    )
    if pretrained.needs_download() and not settings.get("download"):
        st.info("DINOv2 needs its weights from huggingface.co, once. No image is sent. HOG is shown meanwhile.")
        st.button(
            f"Download {pretrained.DOWNLOAD_MB} MB",
            type="primary",
            on_click=settings.update,
            args=({"download": True},),
        )
        return Features()
    return Features(name, size)


def consent_to_encoder(settings: Settings) -> None:
    if not text_features.needs_download():
        settings["encoder agreed"] = True  # nothing to download
    elif not settings.get("encoder agreed"):
        st.info("MiniLM needs its weights from huggingface.co, once. No text is sent. TF-IDF is shown meanwhile.")
        agreed = ({"encoder agreed": True},)
        st.button(f"Download {text_features.ENCODER_MB} MB", type="primary", on_click=settings.update, args=agreed)


def label(settings: Settings, reader: Reader, data: Dataset | None) -> None:
    table = reader.label_table or reader.table
    if table is None:
        return
    guessed = data.label_columns if data else ()
    if len(guessed) > 1 or len(settings.get("label_columns", ())) > 1:
        settings.pop("label", None)
        settings.control(st.multiselect, "label_columns", "Label columns (0/1)", table.columns, default=list(guessed))
    else:
        in_names = (
            [STEMS] if STEMS in guessed or (data and any(STEMS in each.choices for each in data.questions)) else []
        )
        spell = {False: "No label", STEMS: "The start of the names"}
        settings.control(
            st.selectbox,
            "label",
            "Label column",
            [False, *in_names, *table.columns],
            default=next(iter(guessed), None),
            index=None,
            format_func=lambda name: spell.get(name, name),
        )
        name = settings.get("label", next(iter(guessed), None))
        values = table.cells[:, table.columns.index(name)].numbers if name in table.columns else np.zeros(0)
        if len(np.unique(values[~np.isnan(values)])) > 10 or settings.get("bins"):
            bins = {count: f"{count} of equal size" for count in range(2, 11)}
            _choose(settings, "bins", "Cut it into bins", bins, "No")


def _choose(
    settings: Settings,
    name: str,
    title: str,
    choices: dict[Any, str] | list[str],
    nothing: str = "Guess",
    **more: Any,
) -> None:
    spell = choices.get if isinstance(choices, dict) else str
    settings.control(
        st.selectbox, name, title, list(choices), index=None, placeholder=nothing, format_func=spell, **more
    )


def details(
    settings: Settings,
    reader: Reader,
    data: Dataset | None,
    error: InputError | None,
    receive_labels: Callable[[list[Source]], None] | None,
) -> None:
    choose = partial(_choose, settings)
    table, source = reader.table, reader.files.table
    asked = error.setting if error else None
    _parts(settings, reader, error)
    with st.expander("Reading options", expanded=asked not in (None, "label", "view", "weights")):
        if asked in _LAYOUT:
            layout(settings)
        if table:
            _columns(settings, table.columns, data)
            choose(
                "missing",
                "Missing values",
                {"fill": "Fill from the fitted rows", "drop": "Drop those rows"},
                "Fill",
            )
        if reader.files.images:
            choose(
                "classes_from",
                "Take the class from",
                {"folder": "The folder's name", "prefix": "The file name's start"},
            )
            settings.control(st.toggle, "split_folders", "Use train and test folders as the split", default=True)
            folders = [*folders_of([image.name for image in reader.files.images])[:1000], settings.get("unlabelled")]
            choose("unlabelled", "Folder without labels", {False: "None"} | {name: name for name in folders if name})
        if tables := [t for t in (table, reader.label_table) if t]:
            hint = "Rows with the same value here (a patient, a batch, a video) never fall on both sides of a split."
            choose(
                "group",
                "Group column",
                list(dict.fromkeys(c for t in tables for c in t.columns)),
                "None",
                help=hint,
            )
            if reader.label_table:
                choose("batch", "Batch column", list(dict.fromkeys(c for t in tables for c in t.columns)))
            if len(data.label_columns if data else ()) < 2 and len(settings.get("label_columns", ())) < 2:
                settings.control(
                    st.multiselect,
                    "label_columns",
                    "Several 0/1 label columns",
                    tables[-1].columns,
                    default=[],
                )
            choose(
                "tags",
                "Tags in the label",
                {";": "a;b", "|": "a|b", ",": "a,b", " ": "a b", False: "None: one class a row"},
            )
        _design(settings, data)
        if receive_labels:
            drop_zone("labels", "Labels in a second file", receive_labels)
        if reader.files.labels:
            st.caption(f"Labels: {markdown(reader.files.labels.name)}")
            choose("join", "Match the labels", {"id": "By id", "order": "By order"})
            _cls_order(settings, reader.files.labels)
        if source and asked not in _LAYOUT:
            layout(settings)
        if chosen := settings.keys() - {
            "standardise",
            "classes",
            "corrections",
            "decisions",
            "colour",
            "shelf",
            "labels in use",
            "select",
            "merge_alike",
            "search",
            "preview",
            "boxed",
        }:
            st.button("Guess everything again", on_click=settings.forget, args=tuple(chosen), icon=":material/undo:")


def _parts(settings: Settings, reader: Reader, error: InputError | None) -> None:
    """Of a file that holds several sheets, matrices or quantities."""
    choose, table, source, asked = partial(_choose, settings), reader.table, reader.files.table, error and error.setting
    parts = error.choices if error and asked in ("sheet", "view") else table.parts if table else ()
    if source and len(parts) > 1:
        is_workbook = source.suffix in WORKBOOKS
        choose(
            *(("sheet", "Sheet") if is_workbook else ("view", "View")),
            list(parts),
            "Choose" if error else "Guess",
        )

    if table and len(table.views) > 1:
        choose("view", "Quantity", list(table.views), "Guess")


def _cls_order(settings: Settings, labels: Source) -> None:
    if labels.suffix == ".cls":
        rules = {"number": "By number (GenePattern)", "appearance": "By appearance (GSEA)"}
        _choose(settings, "cls_order", "Class names go", rules)


def _design(settings: Settings, data: Dataset | None) -> None:
    if settings.get("group") or settings.get("paired"):
        hint = "For a before-and-after study: each group's mean is subtracted from its rows."
        settings.control(st.toggle, "paired", "Compare within groups", default=False, help=hint)
    if data and len(data.classes) > 2 and not data.multilabel:
        hint = "As doses or stages are. They are then tested for a trend, and coloured along a scale."
        settings.control(st.toggle, "ordered", "The classes are ordered", default=data.ordered, help=hint)
    if left_out := list(settings.get("exclude_samples", ())):
        settings.control(st.multiselect, "exclude_samples", "Samples left out", left_out, default=[])
    settings.control(st.toggle, "merge_case", "Merge labels such as Cat and cat", default=False)


def _columns(settings: Settings, columns: list[str], data: Dataset | None) -> None:
    _choose(settings, "transform", "Transform", _TRANSFORMS, "None")
    if "scales" in settings:
        settings.control(st.toggle, "scales", "Worded ratings as scores", default=False)
    encoded = bool(data and data.recipe and data.recipe.categories)
    settings.control(
        st.toggle, "categories", "Categories as features", default=encoded, help="One 0/1 feature for each."
    )
    if settings.get("text") or (data and data.recipe and data.recipe.text):
        _choose(
            settings,
            "text_features",
            "Text features",
            {"tfidf": "Words (TF-IDF)", "minilm": "Meaning (MiniLM)"},
            "Words",
        )
    if len(columns) > _FEW_COLUMNS:
        settings.control(st.multiselect, "exclude", "Leave out", columns, default=[])
    st.caption("Each column's role is set under Data, in Explore.")


def layout(settings: Settings) -> None:
    choose = partial(_choose, settings)
    choose("decimal", "Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"})
    choose("separator", "Separator", list(SEPARATORS))
    choose("encoding", "Encoding", _ENCODINGS)
    choose("header", "Header", {True: "The first row names the columns", False: "There is none"})
    choose("samples", "A sample is", {"rows": "A row", "columns": "A column"})
    settings.control(
        st.number_input, "skip_rows", "Lines to skip at the top", min_value=0, value=None, placeholder="Guess"
    )


def as_read(settings: Settings, reader: Reader, data: Dataset | None) -> None:
    """A table's first rows, or the images' classes, which can be corrected."""
    if table := reader.table:
        # Of a turned table, the margins say more than the roles of its first few features.
        views, is_turned = ["Roles of the columns", "The file’s cells"], table.place_word == "column"
        if (
            table.margins
            and settings.control(
                st.segmented_control, "preview", "Show", views, default=views[is_turned], label_visibility="collapsed"
            )
            == views[1]
        ):
            raw_cells.show(settings, table)
        else:
            role_table.show(settings, table, data)
    elif reader.extracted:
        _class_editor(settings, reader, data)


def _class_editor(settings: Settings, reader: Reader, data: Dataset | None) -> None:
    assert reader.extracted
    names, corrections = [image.name for image in reader.extracted.images], settings.get("corrections", {})
    if data:
        classes = data.label_text.tolist()
    else:
        guesses = classes_and_split(names, settings.get("classes_from"), True, [])[0]
        classes = [corrections.get(name, guess) for name, guess in zip(names, guesses, strict=True)]
    key = f"classes-{settings.name}-{hash(tuple(classes))}"

    def correct() -> None:
        edits = st.session_state[key]["edited_rows"].items()
        changes = {names[int(row)]: edit.get("class") or "" for row, edit in edits}
        settings.update(corrections=corrections | changes, decisions=settings.get("decisions", {}) | changes)

    st.caption("Double-click a class to correct it, or paste a column. An image with no class is drawn but not fitted.")
    frame = pd.DataFrame({"file": names, "class": np.array(classes, dtype=object)})
    st.data_editor(frame, key=key, on_change=correct, disabled=["file"], hide_index=True, height=280)

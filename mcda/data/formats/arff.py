"""ARFF as Weka writes it, dense or sparse, with the multi-label conventions of MEKA and Mulan."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import arff
import numpy as np
from defusedxml import ElementTree

from mcda import limits
from mcda._text import Alert, count, listing, quote
from mcda.data.cells import Cells, as_text
from mcda.data.encoding import decode
from mcda.data.options import Layout
from mcda.data.table import Table, unique_names
from mcda.data.vocabulary import label_rank
from mcda.errors import InputError, reading

_DATE = re.compile(r"""(?im)^(@attribute ('[^'\n]*'|"[^"\n]*"|\S+)[ \t]+)date\b.*$""")


def is_arff(content: bytes) -> bool:
    return bool(re.search(rb"(?im)^@relation\s", content[:20_000]))


def read_arff(name: str, content: bytes, layout: Layout) -> Table:
    text, encoding = decode(name, content, layout.encoding)
    head, *rest = re.split(r"(?im)^[ \t]*(@data\b.*)$", _without_comments(text.replace("\r\n", "\n")), maxsplit=1)
    head, dates = _plain_head(head)
    n_attributes = len(re.findall(r"(?im)^@attribute ", head))
    limits.check("CELLS", (text.count("\n") - n_attributes) * n_attributes, name)
    notes = [f"Read as ARFF. Encoding: {encoding}."]
    text = head + rest[0] + _plain_rows(rest[1], notes) if rest else head
    with reading(name, "ARFF", "Mend that line, or save the data as CSV."), _without_line_minus_one():
        parsed = arff.loads(text, return_type=arff.DENSE_GEN)
        attributes = parsed["attributes"]
        cells = Cells.of_rows(name, ([as_text(value) for value in row] for row in parsed["data"]), notes, ".")
    if not len(cells):
        raise InputError(f"{name} has no rows below @data. Add the data, or choose another file.")

    names = unique_names((attribute for attribute, _ in attributes), notes)
    positions = range(len(names))
    labels: range | tuple[()] = ()
    # Weka's filters write their options into the relation's name too, glued to what precedes them.
    if (meka := re.search(r"(?<![^\s:])-C\s+(-?\d+)", parsed["relation"])) and (n_labels := int(meka[1])):
        labels = positions[:n_labels] if n_labels > 0 else positions[n_labels:]
        notes.append(f"MEKA's {quote(meka[0])} declares {count(len(labels), 'label')}.")
    elif isinstance(attributes[-1][1], list) and not any(label_rank(column) is not None for column in names):
        binary = [isinstance(kind, list) and set(kind) == {"0", "1"} for _, kind in attributes[-2:]]
        labels = () if all(binary) else positions[-1:]  # Weka's rule, unless this may be Mulan's
    if dates:
        notes.append(f"Left out of the features, as a date: {listing(sorted(dates))}.")
    others, places = [i for i in positions if attributes[i][0] not in dates], np.arange(len(cells)) + 1
    # A yes or no that is written as 0 and 1 is its own one-hot column.
    nominal = {i for i, (_, kind) in enumerate(attributes) if isinstance(kind, list) and not set(kind) <= {"0", "1"}}
    return Table(name, names, cells, places, notes, "data row", labels=labels, candidates=others, nominal=nominal)


def _without_comments(text: str) -> str:
    """Outside quotes, a per cent sign ends a line."""
    return re.sub(
        r"""('(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*")|(?<![^\s}'"\d])[ \t]*%.*""", lambda match: match[1] or "", text
    )


def _plain_head(head: str) -> tuple[str, set[str]]:
    """Without the liberties that Weka allows, and the names of the dates."""
    # The parser knows neither dates nor tabs after a keyword; a date is no feature, so text will do.
    head = re.sub(r"(?im)^[ \t]*(@\w+)[ \t]+", r"\1 ", head)
    dates = {match[2].strip("'\"") for match in _DATE.finditer(head)}
    head = _DATE.sub(r"\1string", head)
    head = re.sub(r"(?im)^(@attribute [^\s{'\"]+)\{", r"\1 {", head)
    # To Weka "integer" is any number; the parser would truncate it.
    head = re.sub(r"(?im)^(@attribute .*\s)(?:integer|real|numeric)[ \t]*(?:[\[(][-\d.,\s]*[])])?$", r"\1numeric", head)
    return head, dates


def _plain_rows(rows: str, notes: list[str]) -> str:
    """With commas between the values, and nothing after them."""
    rows, weighted = re.subn(r"(?m),[ \t]*\{[\d.]+\}[ \t]*$", "", rows)
    if weighted:
        notes.append(Alert(f"The weights of {count(weighted, 'row')} are not used."))
    if not re.search(r"[,'\"{]", rows):
        rows = re.sub(r"(?<=\S)[ \t]+(?=\S)", ",", rows)
    return re.sub(r"(?m),[ \t]*$", "", rows)


@contextmanager
def _without_line_minus_one() -> Iterator[None]:
    """The parser does not count the lines of rows, but it quotes them."""
    try:
        yield
    except arff.ArffException as error:
        raise ValueError(re.sub(r",? (at|in) line -1", "", str(error))) from error


def mulan_labels(name: str, content: bytes) -> tuple[str, ...]:
    """The label columns that a Mulan XML file names."""
    with reading(name, "Mulan's XML", "Give the XML file that came with the ARFF file."):
        nodes = ElementTree.fromstring(content).iter()
        labels = tuple(node.attrib["name"] for node in nodes if node.tag.rpartition("}")[2] == "label")
    if not labels:
        raise InputError(f"{name} names no labels. Give the XML file that came with the ARFF file.")
    return labels

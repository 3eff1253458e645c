"""JSON Lines, and a JSON list of records. A nested key becomes a column such as ``about.site``."""

import json
import re
from collections.abc import Iterator
from typing import Any

from mcda import limits
from mcda.data.encoding import decode
from mcda.data.options import Layout
from mcda.data.table import Table, of_records
from mcda.errors import reading

_REMEDY = 'Write one object for each sample, such as {"length": 5.1, "label": "setosa"}.'


def is_json_records(content: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*(\[\s*\{\s*"|\{\s*"[^\n]*\}\s*\n\s*\{)', content[:1_000_000]))


def read_json_lines(name: str, content: bytes, layout: Layout) -> Table:
    text = decode(name, content, layout.encoding)[0]
    limits.check("CELLS", text.count(",") + text.count("}"), name)
    is_list = text.lstrip().startswith("[")
    records = []
    for number, line in enumerate([text] if is_list else re.split(r"\r\n?|\n", text), 1):
        if line.strip():
            with reading(f"{name}, line {number:,},", "JSON", _REMEDY):
                parsed = json.loads(line)
                records += [dict(_flat(record)) for record in (parsed if is_list else [parsed])]
    columns = list(dict.fromkeys(key for record in records for key in record))
    limits.check("CELLS", len(records) * len(columns), name)
    with reading(name, "JSON", _REMEDY):
        return of_records(name, columns, (map(record.get, columns) for record in records), "JSON")


def _flat(record: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if not isinstance(record, dict):
        raise ValueError("it holds something other than objects")
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value

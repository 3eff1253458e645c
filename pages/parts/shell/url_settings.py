"""Settings in the URL. Names and values here are a stored format: links that users keep must go on working."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

Parser = Callable[[str], Any]


def one_of(options: Iterable[Any]) -> Parser:
    return {_spell(option): option for option in options}.__getitem__


def several(options: Iterable[str] | None = None, least: int = 1, most: int = 10_000) -> Parser:
    allowed = None if options is None else set(options)

    def parse(text: str) -> list[str]:
        items = list(dict.fromkeys(text.split(",")))
        if not least <= len(items) <= most or (allowed is not None and not set(items) <= allowed):
            raise KeyError(text)
        return items

    return parse


def _spell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_spell, value))
    return f"{value:g}" if isinstance(value, float | bool) else str(value)


SWITCH = one_of([True, False])


def read(page: str, parsers: Mapping[str, Parser]) -> dict[str, Any]:
    """The link's valid settings, the first time that a session asks; nonsense is left out."""
    if st.session_state.get(f"link-read-{page}"):
        return {}
    st.session_state[f"link-read-{page}"] = True
    return parsed(parsers)


def has_moved() -> bool:
    """Whether the address is not the one last written, as after the browser's Back or Forward."""
    return bool(st.query_params) and st.query_params.to_dict() != st.session_state.get("link-written")


def parsed(parsers: Mapping[str, Parser]) -> dict[str, Any]:
    found = {}
    for name in parsers.keys() & set(st.query_params):
        try:
            found[name] = parsers[name](st.query_params[name])
        except KeyError:
            continue
    return found


def write(settings: Mapping[str, Any]) -> None:
    spelled = {name: _spell(value) for name, value in settings.items() if value not in (None, [])}
    st.session_state["link-written"] = spelled
    if spelled != st.query_params.to_dict():
        st.query_params.from_dict(spelled)

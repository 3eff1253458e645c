"""What a visitor's session holds: their settings and their results. Nothing here is shared between visitors."""

import secrets
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mcda._typing import Progress

T = TypeVar("T")
DESK, PAGE = "desk", "page"


def desk() -> dict[str, Any]:
    """All of a visitor's work, in one object, so that it can outlive the session for a reload."""
    if DESK not in st.session_state:
        st.session_state[DESK] = {"lock": threading.RLock()}
    return st.session_state[DESK]


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Streamlit starts a new run while the old one may still be computing. This makes the new one wait."""
    with desk()["lock"]:
        desk()  # reading the state lets Streamlit end a run that was replaced while it waited
        yield


def remembered(slot: str, key: Hashable, compute: Callable[[], T], keep: int = 1) -> T:
    """``compute()``, kept for the ``keep`` most recently used keys of this slot."""
    with one_at_a_time():
        kept = desk().setdefault(f"kept-{slot}", {})
        if key not in kept:
            while len(kept) >= keep:  # first, so that the old and the new never take memory together
                kept.pop(next(iter(kept)), None)
        kept[key] = value = kept.pop(key) if key in kept else compute()
        return value


class Settings(dict[str, Any]):
    """What the user has chosen. It outlives the widgets, which come and go with pages, tabs and errors."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._told: dict[str, tuple[str | None, str | None]] = {}

    @classmethod
    def named(cls, name: str) -> "Settings":
        return desk().setdefault(f"settings-{name}", cls(name))

    def forget(self, *names: str) -> None:
        for name in names:
            self.pop(name, None)

    def control(
        self,
        widget: Callable[..., Any],
        name: str,
        label: str,
        *args: Any,
        default: Any = None,
        **options: Any,
    ) -> Any:
        """Draw a widget for a setting. ``default``, which may be a fresh guess, shows until the user chooses."""
        value = self.get(name, default)
        if widget.__name__ == "multiselect":
            allowed = set(args[0])
            value = [item for item in value if item in allowed]
        elif widget.__name__ in ("selectbox", "segmented_control", "select_slider", "pills") and value not in args[0]:
            value = default if default in args[0] else None
        key = f"{self.name}-{name}"
        # The browser must be told a choice again on another page, and when only its wording changes.
        wording = options["format_func"](value) if widget.__name__ == "selectbox" and "format_func" in options else None
        told = st.session_state.get(PAGE), wording
        is_stale, self._told[name] = self._told.get(name) != told, told
        if key not in st.session_state or st.session_state[key] != value or is_stale:
            st.session_state[key] = value
        if widget.__name__ == "segmented_control":
            options["required"] = True
        widget(label, *args, key=key, on_change=lambda: self.update({name: st.session_state[key]}), **options)
        return value


def tabs(name: str, titles: Sequence[str]) -> Sequence[Any]:
    """Tabs of which only the open one need be drawn. It stays open over a visit to another page."""
    settings = Settings.named("tabs")
    if name not in st.session_state and name in settings:
        st.session_state[name] = settings[name]
    drawn = st.tabs(titles, key=name, on_change="rerun")
    settings[name] = st.session_state[name]
    return drawn


@contextmanager
def progress_bar(doing: str) -> Iterator[Progress]:
    """A bar with the time left and a button to stop, which appear only if the work proves slow."""
    place, began = st.empty(), time.monotonic()
    first: list[tuple[float, int]] = []
    bar: list[DeltaGenerator] = []
    shown = began

    def update(done: int, total: int) -> None:
        nonlocal shown
        now = time.monotonic()
        if not first:
            _halt_if_stopped(doing, place)
            first.append((now, done))  # timed from the first report, as loading may precede it
        if now - shown > 0.3:
            if not bar:
                row = place.container(horizontal=True, vertical_alignment="bottom", wrap=False)
                bar.append(row.empty())
                row.button(
                    "Stop", key=f"stop-{secrets.token_hex(4)}", on_click=desk().update, args=({"stopped": doing},)
                )
            shown, (since, done_then) = now, first[0]
            left = (
                f", about {(now - since) / (done - done_then) * (total - done):.0f} s left" if done > done_then else ""
            )
            bar[0].progress(done / total, f"{doing}: {done:,} of {total:,}{left}")

    yield update
    place.empty()


def _halt_if_stopped(doing: str, place: DeltaGenerator) -> None:
    if desk().get("stopped") == doing:
        del desk()["stopped"]
        with place.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"{doing} was stopped. Change a setting, or", width="content")
            st.button("Continue", key="continue-work", type="primary")
        st.stop()

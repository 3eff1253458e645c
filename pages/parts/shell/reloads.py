"""Bringing a reloaded tab back to its work."""

import copy
from pathlib import Path
from typing import Any

import streamlit as st

from mcda.limits import limit
from pages.parts.shell.cloakroom import Cloakroom
from pages.parts.shell.session import DESK, desk

_SCRIPT = (Path(__file__).parent / "ticket.js").read_text(encoding="utf-8")
_COOKIE = "mcda-has-work"
_CLOAKROOM = Cloakroom()


def _component(key: str, **data: Any) -> Any:
    component = st.components.v2.component("ticket", js=_SCRIPT)
    return component(key=key, data=data, on_ticket_change=lambda: None, height=0)


def restore() -> None:
    """In a new session, wait for the tab's ticket if it may have one."""
    if DESK in st.session_state or st.context.cookies.get(_COOKIE) != "1":
        return
    ticket = _component("unseen-ticket-asked", asks=True).ticket
    if ticket is None:
        st.stop()
    if earlier := _CLOAKROOM.fetch(str(ticket)):
        # A copy under a new ticket, as a duplicated tab comes with the ticket of one that is still open.
        work = {name: copy.copy(part) if isinstance(part, dict) else part for name, part in list(earlier.items())}
        _CLOAKROOM.forget(work["tickets"][-1] if len(work["tickets"]) > 1 else "")
        st.session_state[DESK] = work | {"tickets": [Cloakroom.ticket(), str(ticket)]}
    desk()


def hand_out_ticket() -> None:
    tickets = desk().setdefault("tickets", [Cloakroom.ticket()])
    if _is_worth_keeping(desk()):
        _component("unseen-ticket", ticket=tickets[0], cookie=_COOKIE, seconds=limit("KEPT_SECONDS"))


def keep(work: dict[str, Any]) -> None:
    """It touches nothing of Streamlit's, so it can end a run that was stopped."""
    if _is_worth_keeping(work):
        work["too large to keep"] = not _CLOAKROOM.leave(work["tickets"][0], work)


def forget() -> None:
    for ticket in desk().get("tickets", ()):
        _CLOAKROOM.forget(ticket)


def _is_worth_keeping(work: dict[str, Any]) -> bool:
    """A sample without corrections comes back from the page's address."""
    return "upload" in work or "has decided" in work

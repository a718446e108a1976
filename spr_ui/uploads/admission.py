"""Charge each visit for its memory, and undo an edit for which the server has no room."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st

from spr_core.support.errors import quote
from spr_ui.compat.sessions import current_session
from spr_ui.runtime.memory import collect_if_grown
from spr_ui.runtime.visit import Visit, current_visit
from spr_ui.text import markdown
from spr_ui.uploads import ledger
from spr_ui.uploads.footprint import holds_file, size_of_visit
from spr_ui.uploads.uploader import DropZones

# A visit may grow by this much even on a full server, so that whoever is in can go on working.
_SLACK_BYTES = 2**20


@dataclass
class _Admission:
    """Where a visit stands with the ledger.

    Attributes:
        charge: What it holds now.
        accepted: A snapshot from the end of the last run that fitted, and `accepted_size` its size.
        was_undone: Whether the visit has gone back to that, and no run has fitted since.
    """

    charge: ledger.Charge = field(default_factory=ledger.Charge)
    accepted: Visit = field(default_factory=Visit)
    accepted_size: int = 0
    was_undone: bool = False


def _settle(visit: Visit) -> str:
    """Charge the visit what it holds. Return why it may not have grown so, or "" if it may."""
    state, arrived = visit.part(_Admission), list(visit.part(DropZones).arrived)
    size = size_of_visit(visit)
    state.charge.has_files = holds_file(visit)
    reason = ledger.settle(state.charge, size, arrived)
    is_new = not state.accepted_size
    return reason if is_new or arrived or size > state.accepted_size + _SLACK_BYTES else ""


def refuse_if_too_large(visit: Visit) -> None:
    """If the visit has outgrown the room, undo that and draw the page again with the reason."""
    state = visit.part(_Admission)
    state.charge.is_embedded = bool(st.context.is_embedded or visit.frame_url)
    if not (reason := _settle(visit)):
        return
    zones = visit.part(DropZones)
    visit.restore(state.accepted)
    visit.address._spelled = visit.address.spell(visit.values) if not state.accepted_size else None
    if zones.arrived:
        zones.refusals |= dict.fromkeys(zones.arrived.values(), reason)
        zones.arrived.clear()
    else:
        instead = f"This page shows {quote(visit.scenario.data.title)} instead."
        visit.address.faults = [] if state.was_undone else [f"{reason} {instead}"]
    if state.was_undone:  # the page itself needs the room, so drawing it again would never end
        st.error(markdown(reason))
        st.stop()
    state.was_undone = True
    st.rerun()


@contextmanager
def within_memory_limit() -> Iterator[None]:
    """Weigh a visit after a run, when it is known what a file costs: a small one can be packed."""
    collect_if_grown()
    visit = current_visit()
    state = visit.part(_Admission)
    state.charge.session = current_session()
    try:
        yield
        refuse_if_too_large(visit)
    except BaseException:  # which is how Streamlit ends a run early
        _settle(visit)
        raise
    visit.part(DropZones).arrived.clear()
    state.accepted, state.accepted_size = visit.snapshot(), state.charge.size
    state.was_undone = False

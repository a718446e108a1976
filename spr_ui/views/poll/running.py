"""A real poll on the projector: open, and then revealed."""

from html import escape

import numpy as np
import streamlit as st

from spr_core.saving.tallies_file import write_tallies
from spr_core.studies.tallies import Tallies
from spr_core.support.errors import InputError, quote
from spr_ui.polls.records import DamagedError, Poll, UnavailableError
from spr_ui.polls.service import SERVICE
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.poll import REPORTS, SCREEN, STAGE
from spr_ui.text import markdown
from spr_ui.views.poll import joining
from spr_ui.views.poll.stage import (
    on_stage,
    show_analysis,
    show_count,
    show_privacy,
    show_result,
    step_button,
)
from spr_ui.views.poll.teacher import Teacher, offer_form, share_keys
from spr_ui.views.study.analyse_tab import with_tallies
from spr_ui.widgets.address import go_to
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.downloads import download


def waiting_screen(teacher: Teacher) -> None:
    """Hold the place of a poll until the browser has said whether it has the key."""
    share_keys(teacher)
    show_heading("Finding your poll…")
    offer_form()


def poll_screen(teacher: Teacher, key: str) -> None:
    """Draw the poll of one of the teacher's keys."""
    teacher.keep(key)
    try:
        poll = SERVICE.store().find(key)
    except UnavailableError as error:
        _wait_for_store(teacher, key, error)
        return
    if poll is None:
        teacher.forget(key)
        st.rerun()
    with st.container(key="poll-stage"):
        show_heading(poll.study.wording)
        with st.container(), showing_errors():
            if poll.counts is None:
                _invite(key, poll)
            else:
                show_result(_tallies(poll))
    if poll.counts is None:
        show_analysis(poll.study)
    _controls(teacher, key, poll)


def _tallies(poll: Poll) -> Tallies:
    counts = [np.array(group) for group in poll.counts or ()]
    return Tallies(poll.study, counts, prespecified=poll.study.analysis is not None)


def _wait_for_store(teacher: Teacher, key: str, error: UnavailableError) -> None:
    share_keys(teacher)
    show_heading("Your poll cannot be reached just now")
    st.warning(markdown(str(error)))
    with st.container(horizontal=True):
        st.button("Try again", type="primary")
        offer_form()
        if isinstance(error, DamagedError):
            _offer_deletion(teacher, key)


def _invite(key: str, poll: Poll) -> None:
    addresses = joining.phone_addresses()
    joining.warn_if_unreachable(addresses)
    stage, root = st.container(), joining.choose_root(addresses)
    if poll.follows:
        on_stage('<p class="spr-aside">Answered the last poll? Tap “Go to the next question”.</p>')
    if len(poll.codes) == 1:
        left, right = stage.columns([2, 3], gap="large", vertical_alignment="center")
        with left:
            joining.show_qr(root, poll.codes[0])
        with right:
            joining.show_address(root, poll.codes[0])
            _arrivals(key, 0)
            show_privacy(poll.study)
        return
    with stage:
        for group, column in enumerate(st.container(key="poll-groups").columns(2, gap="large")):
            with column.container(gap="xsmall"):
                on_stage(f'<p class="spr-finding">{escape(poll.study.groups[group])}</p>')
                joining.show_qr(root, poll.codes[group])
                joining.show_address(root, poll.codes[group])
                _arrivals(key, group)
        show_privacy(poll.study)


@st.fragment(run_every=1)
def _arrivals(key: str, group: int) -> None:
    with showing_errors(st.warning):
        poll = SERVICE.store().find(key)
        if poll is None or poll.counts is not None:  # from another tab
            st.rerun()
        show_count(poll.arrivals[group], poll.study.size)


def _controls(teacher: Teacher, key: str, poll: Poll) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if poll.counts is None:
            with st.popover("Reveal the reports", type="primary"):
                st.write(
                    "This closes the poll permanently. If results stayed live, anyone watching "
                    "could match a change to the student who had just voted."
                )
                if st.button("Close and reveal", type="primary"):
                    _reveal(key, poll)
        else:
            step_button(poll.study)
            tallies = _tallies(poll)
            download("Download the tallies", "tallies.json", lambda: write_tallies(tallies))
            if st.button("Analyse and get a report"):
                with showing_errors():
                    go_to(with_tallies(tallies, current_values()))
        offer_form(meaning="This poll stays under “Find a poll again”.")
        _offer_deletion(teacher, key)
        share_keys(teacher, key, poll)
    st.caption(
        "You need the recovery link to find this poll after you close this tab. Keep it private: "
        "anyone who has it can close or delete the poll. "
        f"The poll is deleted after {poll.last_day.day} {poll.last_day:%B %Y}."
    )


def _offer_deletion(teacher: Teacher, key: str) -> None:
    with st.popover("Delete"):
        st.write("This deletes the question and its reports from the server, permanently.")
        if st.button("Delete the poll"):
            with showing_errors():
                SERVICE.store().delete(key)
                teacher.forget(key)
                teacher.notice = "The poll and its reports have been deleted."
                go_to(current_values().reset(*SCREEN))


def _reveal(key: str, poll: Poll) -> None:
    with showing_errors():
        for name, arrivals in zip(poll.study.groups, poll.arrivals, strict=True):
            if not arrivals:
                source = f" from {quote(name)}" if name else ""
                raise InputError(f"No report has arrived{source} yet, so the poll stays open.")
        SERVICE.store().close(key)
        go_to(current_values().set(STAGE, REPORTS))

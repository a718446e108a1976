"""A real poll on the projector: open, and then revealed."""

from html import escape

import numpy as np
import streamlit as st

from spr_core.saving.tallies_file import write_tallies
from spr_core.studies.tallies import Tallies
from spr_core.support.errors import InputError, quote
from spr_ui.polls.records import DamagedError, Poll, UnavailableError
from spr_ui.polls.service import SERVICE
from spr_ui.runtime.visit import current_visit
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
from spr_ui.views.poll.teacher import RevealStage, Teacher, share_keys
from spr_ui.views.study.analyse_tab import OpenedTallies, open_plan
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.downloads import download

_GONE = "That poll is not here. It has been deleted or has expired, or is on another server."


def poll_screen(teacher: Teacher) -> None:
    """Draw the poll of the teacher's key."""
    try:
        poll = SERVICE.store().find(teacher.current)
    except UnavailableError as error:
        _wait_for_store(teacher, error)
        return
    if poll is None:
        teacher.forget(teacher.current, _GONE)
        st.rerun()
    with st.container(key="poll-stage"):
        show_heading(poll.study.wording)
        with st.container(), showing_errors():
            if poll.counts is None:
                _invite(teacher.current, poll)
            else:
                show_result(teacher, _tallies(poll))
    if poll.counts is None:
        show_analysis(poll.study)
    _controls(teacher, poll)


def _tallies(poll: Poll) -> Tallies:
    counts = [np.array(group) for group in poll.counts or ()]
    return Tallies(poll.study, counts, prespecified=poll.study.analysis is not None)


def _wait_for_store(teacher: Teacher, error: UnavailableError) -> None:
    share_keys(teacher)
    show_heading("Your poll cannot be reached just now")
    st.warning(markdown(str(error)))
    with st.container(horizontal=True):
        st.button("Try again", type="primary")
        st.button("New poll", on_click=teacher.show)
        if isinstance(error, DamagedError):
            _offer_deletion(teacher)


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


def _controls(teacher: Teacher, poll: Poll) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if poll.counts is None:
            with st.popover("Reveal the reports", type="primary"):
                st.write(
                    "This closes the poll permanently. If results stayed live, anyone watching "
                    "could match a change to the student who had just voted."
                )
                if st.button("Close and reveal", type="primary"):
                    _reveal(teacher, poll)
        else:
            step_button(teacher, poll.study)
            tallies = _tallies(poll)
            download("Download the tallies", "tallies.json", lambda: write_tallies(tallies))
            if st.button("Analyse and get a report"):
                opened = current_visit().part(OpenedTallies)
                opened.tallies, opened.fresh = tallies, True
                open_plan(poll.study)
        st.button(
            "New poll", on_click=teacher.show, help="This poll stays under “Find a poll again”."
        )
        _offer_deletion(teacher)
        share_keys(teacher, poll)
    st.caption(
        "You need the recovery link to find this poll after you close this tab. Keep it private: "
        "anyone who has it can close or delete the poll. "
        f"The poll is deleted after {poll.last_day.day} {poll.last_day:%B %Y}."
    )


def _offer_deletion(teacher: Teacher) -> None:
    with st.popover("Delete"):
        st.write("This deletes the question and its reports from the server, permanently.")
        if st.button("Delete the poll"):
            with showing_errors():
                SERVICE.store().delete(teacher.current)
                teacher.forget(teacher.current, "The poll and its reports have been deleted.")
                st.rerun()


def _reveal(teacher: Teacher, poll: Poll) -> None:
    with showing_errors():
        for name, arrivals in zip(poll.study.groups, poll.arrivals, strict=True):
            if not arrivals:
                source = f" from {quote(name)}" if name else ""
                raise InputError(f"No report has arrived{source} yet, so the poll stays open.")
        SERVICE.store().close(teacher.current)
        teacher.advance(RevealStage.REPORTS)
        st.rerun()

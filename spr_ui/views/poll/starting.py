"""The first screen: choose a question, see what to expect, and open the poll."""

from contextlib import suppress
from functools import partial

import streamlit as st

from spr_core.studies.protocol import StudyProtocol
from spr_core.support.errors import InputError, counted
from spr_ui.limits import LIMITS
from spr_ui.pictures.parts import Button, CopyLink
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.polls.ballot import check_pollable
from spr_ui.polls.codes import read_key
from spr_ui.polls.records import DamagedError, UnavailableError
from spr_ui.polls.service import SERVICE
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_values
from spr_ui.runtime.work import session_cached
from spr_ui.state.pages.poll import (
    ANSWERS,
    ASK,
    ASK_EPSILON,
    DAYS,
    FOLLOW,
    GROUP0,
    GROUP1,
    POLL,
    PROMPT,
    REHEARSE,
    SCENARIO,
    SCREEN,
    STUDENTS,
    STUDY,
)
from spr_ui.state.values import Values
from spr_ui.text import markdown, shorten
from spr_ui.views.poll import form
from spr_ui.views.poll.draft import drafted_study
from spr_ui.views.poll.joining import phone_addresses, warn_if_unreachable
from spr_ui.views.poll.stage import show_phone, warn_if_weak
from spr_ui.views.poll.teacher import Teacher, handle_of, share_keys
from spr_ui.views.poll.words import forecast
from spr_ui.views.study.documents import study_facts
from spr_ui.views.study.group_controls import ask_p0_group
from spr_ui.widgets import linked
from spr_ui.widgets.address import go_to
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.live import in_motion

_LIMITS = """\
- **A dishonest server.** The phone runs whatever page the server sends. Students trust you, the
  host and, on plain http, the network to leave that page as it is.
- **Voting many times.** Anyone with the code can, from another browser or a private window, and can
  send any report they like.
- **Asking again.** If people answer the same question in two polls, the two values of ε add up.
"""

_ABSENT = (
    "That poll is not here. It has been deleted or has expired, or it was opened in another tab. "
    "Its recovery link opens it in any tab."
)
# What a link needs for a question that has nothing to do with the scenario.
_OWN_NAMES = {p.name for p in (ASK, ASK_EPSILON, PROMPT, ANSWERS, STUDENTS, GROUP0, GROUP1, DAYS)}


def start_screen(teacher: Teacher, results: Results) -> None:
    """Draw the form, with the student's page beside it."""
    share_keys(teacher)
    values = current_values()
    show_heading(
        "Collect your study's reports on phones"
        if values[ASK] == STUDY
        else "Ask your class a sensitive question, in private"
    )
    st.caption("Each phone randomizes its answer before sending it. Nobody needs an account.")
    with st.container():
        if notice := _ABSENT if values[POLL] else teacher.notice:
            st.info(markdown(notice))
    left, right = st.columns([3, 2], gap="large")
    with left:
        form.question_controls(values)
        outlook, actions = st.container(), st.container()
        form.further_controls(values)
        study = None
        with outlook, showing_errors(st.info):
            study = _checked_study(values, results)
        with actions:
            _offer_start(teacher, study)
        _offer_recovery(teacher)
        with st.expander("What a poll does not protect against"):
            st.markdown(_LIMITS)
        if not in_motion() and (study or values[ASK] != STUDY):
            _offer_link(values.reset(*SCREEN), results)
    if study:
        with right:
            show_phone(study)


def _offer_link(values: Values, results: Results) -> None:
    link, too_long = values.written()
    if values[ASK] == STUDY:
        linked.link_row(Plan.of(values, results).pinned(values))
    elif values[ASK] == SCENARIO or too_long:
        linked.link_row(values)
    else:
        draw(CopyLink({name: text for name, text in link.items() if name in _OWN_NAMES}))


def _checked_study(values: Values, results: Results) -> StudyProtocol:
    """Return a study that phones can run, and say what to expect of it."""
    study, students = ask_p0_group(drafted_study(values, results)), values[STUDENTS]
    check_pollable(study)
    warn_if_weak(study)
    if (study.size or 0) * len(study.groups) > LIMITS.poll_reports:
        st.warning(f"A poll on this server takes only {LIMITS.poll_reports:,} reports in all.")
    with st.container(border=True, gap="xxsmall"):
        if values[ASK] == STUDY:
            for name, fact in list(study_facts(study).items())[2:]:  # the form shows the first two
                st.markdown(f"**{name}:** {markdown(fact)}")
            st.page_link(page_file("test"), label="Change the plan →")
        else:
            key = (
                study.model_key,
                study.hypotheses and study.hypotheses.names,
                study.groups,
                students,
            )
            headline, detail = session_cached("poll", key, lambda: forecast(study, students))
            st.markdown(f"**{markdown(headline)}**")
            st.caption(markdown(detail))
    return study


def _poll_to_follow(teacher: Teacher) -> str:
    """Offer to lead the phones of the last poll on, open or closed. Return its key if so."""
    last = None
    with suppress(DamagedError):
        last = SERVICE.store().find(teacher.keys[-1]) if teacher.keys else None
    if last is None:
        return ""
    label = f"Let those who answered “{shorten(last.study.wording, 60)}” join without scanning"
    meaning = "Anyone with the code of that poll can then vote in this one."
    return teacher.keys[-1] if linked.toggle(FOLLOW, label, help=meaning) else ""


def _offer_start(teacher: Teacher, study: StudyProtocol | None) -> None:
    try:
        teacher.check_polls_work()
        addresses, after = phone_addresses(), _poll_to_follow(teacher)
    except InputError as error:
        addresses, after = None, ""
        st.info(markdown(f"{error} You can still rehearse with simulated students."))
    with st.container(horizontal=True):
        if addresses:
            # A press lasts for one run, and the browser's late word on its keys can stop that run.
            press = partial(setattr, teacher, "opening", True)
            st.button("Open the poll", on_click=press, type="primary", disabled=not study)
        draw(
            Button(
                REHEARSE.name,
                "Rehearse with simulated students",
                "secondary" if addresses else "primary",
                disabled=not study,
                edit=lambda values, _: values.reset(*SCREEN).set(REHEARSE, True),
            )
        )
    if addresses:
        warn_if_unreachable(addresses)
    values, client = current_values(), str(st.context.ip_address)
    opening, teacher.opening = teacher.opening and addresses is not None, False
    if study and opening:
        with showing_errors():
            with SERVICE.openings.opening(client):
                key = SERVICE.store().open(study, values[DAYS], after)
            go_to(teacher.show(key, values))


def _offer_poll(teacher: Teacher, key: str, label: str) -> None:
    draw(Button(f"poll-{handle_of(key)}", label, edit=lambda values, _: teacher.show(key, values)))


def _offer_recovery(teacher: Teacher) -> None:
    try:
        store = SERVICE.store()
    except UnavailableError:
        return
    box = st.expander("Find a poll again", key="poll-recovery", on_change="rerun")
    if not box.open:
        return
    with box, showing_errors():
        for key in reversed(teacher.keys):
            try:
                poll = store.find(key)
            except DamagedError:
                _offer_poll(teacher, key, "A damaged poll")
                continue
            if poll:
                state = "open" if poll.counts is None else "closed"
                facts = f"{state}, {counted(sum(poll.arrivals), 'report')}"
                _offer_poll(teacher, key, f"{shorten(poll.study.wording, 60)} ({facts})")
        text = st.text_input("Paste its recovery link", type="password", autocomplete="off")
        if text:
            pasted = read_key(text) or ""
            with suppress(DamagedError):  # its screen offers to delete it
                if not store.find(pasted):
                    raise InputError("That link opens no poll here. The poll may have expired.")
            go_to(teacher.show(pasted, current_values()))

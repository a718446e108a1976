"""The first screen: choose a question, see what to expect, and open the poll."""

from contextlib import suppress
from functools import partial

import streamlit as st

from spr_core.studies.protocol import StudyProtocol
from spr_core.support.errors import InputError, counted
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import Results
from spr_ui.polls.ballot import check_pollable
from spr_ui.polls.codes import digest, read_key
from spr_ui.polls.records import DamagedError, UnavailableError
from spr_ui.polls.service import SERVICE
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.work import session_cached
from spr_ui.text import markdown, shorten
from spr_ui.views.poll.form import SCENARIO, Draft, Form
from spr_ui.views.poll.joining import phone_addresses, warn_if_unreachable
from spr_ui.views.poll.stage import show_phone, warn_if_weak
from spr_ui.views.poll.teacher import Rehearsal, Teacher, share_keys
from spr_ui.views.poll.words import forecast
from spr_ui.views.study.documents import study_facts
from spr_ui.views.study.group_controls import ask_p0_group
from spr_ui.views.study.question_form import STUDY, chosen_plan
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.live import in_motion
from spr_ui.widgets.sharing import copy_button, link_row

_LIMITS = """\
- **A dishonest server.** The phone runs whatever page the server sends. Students trust you, the
  host and, on plain http, the network to leave that page as it is.
- **Voting many times.** Anyone with the code can, from another browser or a private window, and can
  send any report they like.
- **Asking again.** If people answer the same question in two polls, the two values of ε add up.
"""


def start_screen(teacher: Teacher, form: Form, results: Results) -> None:
    """Draw the form, with the student's page beside it."""
    share_keys(teacher)
    show_heading(
        "Collect your study's reports on phones"
        if form.kind == STUDY
        else "Ask your class a sensitive question, in private"
    )
    st.caption("Each phone randomizes its answer before sending it. Nobody needs an account.")
    with st.container():
        if notice := teacher.notice:
            st.info(markdown(notice))
    left, right = st.columns([3, 2], gap="large")
    with left:
        draft = form.draw(results)
        outlook, actions = st.container(), st.container()
        groups, days = form.draw_options(planned=draft.students is None)
        study = None
        with outlook, showing_errors(st.info):
            study = _checked_study(draft, groups)
        with actions:
            _offer_start(teacher, study, draft.students, days)
        _offer_recovery(teacher)
        with st.expander("What a poll does not protect against"):
            st.markdown(_LIMITS)
    if study:
        with right:
            show_phone(study)
    if in_motion():
        return
    parameters = form.link.write()
    with left:
        if form.kind == SCENARIO:
            link_row(results.scenario, **parameters)
        elif form.kind == STUDY:
            if study:
                link_row(results.scenario, **chosen_plan(results).parameters | parameters)
        else:
            copy_button(parameters)


def _checked_study(draft: Draft, groups: tuple[str, ...]) -> StudyProtocol:
    """Return a study that phones can run, and say what to expect of it."""
    study, students = ask_p0_group(draft.study(groups)), draft.students
    check_pollable(study)
    warn_if_weak(study)
    if (study.size or 0) * len(study.groups) > LIMITS.poll_reports:
        st.warning(f"A poll on this server takes only {LIMITS.poll_reports:,} reports in all.")
    with st.container(border=True, gap="xxsmall"):
        if students is None:
            for name, fact in list(study_facts(study).items())[2:]:  # the form shows the first two
                st.markdown(f"**{name}:** {markdown(fact)}")
            st.page_link(page_file("test"), label="Change the plan →")
        else:
            key = study.model_key, study.hypotheses and study.hypotheses.names, groups, students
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
    return teacher.keys[-1] if st.checkbox(markdown(label), True, help=meaning) else ""


def _offer_start(
    teacher: Teacher, study: StudyProtocol | None, students: int | None, days: int
) -> None:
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
        rehearsing = st.button(
            "Rehearse with simulated students",
            type="secondary" if addresses else "primary",
            disabled=not study,
        )
    if addresses:
        warn_if_unreachable(addresses)
    opening, teacher.opening = teacher.opening and addresses is not None, False
    if study and (opening or rehearsing):
        with showing_errors():
            if opening:
                with SERVICE.openings.opening(str(st.context.ip_address)):
                    teacher.show(SERVICE.store().open(study, days, after))
            else:
                teacher.show(rehearsal=Rehearsal(study, students or study.size or 1))
            teacher.notice = ""
            st.rerun()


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
                label = "A damaged poll"
                st.button(label, f"poll-{digest(key).hex()}", on_click=teacher.show, args=(key,))
                continue
            if poll:
                state = "open" if poll.counts is None else "closed"
                facts = f"{state}, {counted(sum(poll.arrivals), 'report')}"
                label = markdown(f"{shorten(poll.study.wording, 60)} ({facts})")
                st.button(label, f"poll-{poll.codes[0]}", on_click=teacher.show, args=(key,))
        text = st.text_input("Paste its recovery link", type="password", autocomplete="off")
        if text:
            pasted = read_key(text) or ""
            with suppress(DamagedError):  # its screen offers to delete it
                if not store.find(pasted):
                    raise InputError("That link opens no poll here. The poll may have expired.")
            teacher.show(pasted)
            st.rerun()

"""The exercises and their key, as a page and as a file to hand out."""

import ipaddress
from collections.abc import Container
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from spr_ui.pictures import controls
from spr_ui.pictures.lesson.sheet import EXERCISES, Exercise, Place
from spr_ui.pictures.parts import CopyLink, Download, Fold, Group, Heading, Link, Part, Text
from spr_ui.state.address import read_values
from spr_ui.state.pages.learn import SHEET
from spr_ui.state.values import Values
from spr_ui.text import markdown

_TITLE = "Exercises on local differential privacy"
_SHEETS = {"exercises": "Exercises", "key": "Answer key"}
_NEEDS_APP = "This exercise needs the full app."


class _Task(NamedTuple):
    """An exercise as one host can offer it. Without a place, it needs the full app."""

    title: str
    question: str
    answer: str
    place: Place | None


def _task(number: int, exercise: Exercise, pages: Container[str] | None) -> _Task:
    title, question, stand_in = f"{number}. {exercise.title}", exercise.question, exercise.stand_in
    if pages is None or exercise.place.page in pages:
        return _Task(title, question, exercise.answer, exercise.place)
    if stand_in and stand_in.place.page in pages:
        hinted = f"{question} {stand_in.hint}".rstrip()
        return _Task(title, hinted, exercise.answer, stand_in.place)
    return _Task(title, question, exercise.answer, None)


def _tasks(pages: Container[str] | None) -> list[_Task]:
    return [_task(number, exercise, pages) for number, exercise in enumerate(EXERCISES, 1)]


def exercises(values: Values, address: str, pages: Container[str] | None = None) -> list[Part]:
    """Return the page /exercises.

    Args:
        values: Which sheet to show.
        address: What the links of a downloaded sheet start with, such as "https://example.org/spr".
        pages: The pages that a link can lead to, if not all of the app's.
    """
    sheet = values[SHEET]
    is_key = sheet == "key"
    tools: list[Part] = [
        controls.choice(values, SHEET, "Sheet", _SHEETS, style="segments", hide_label=True),
        Download("Download as Markdown", f"{sheet}.md", lambda: handout(address, is_key, pages)),
        CopyLink({SHEET.name: sheet}),  # the visitor's scenario is no part of this page
    ]
    top: list[Part] = [Heading(_TITLE), Group(tools, row=True, align="center")]
    if caveat := _local_caveat(address):
        top.append(Text(markdown(caveat), caption=True))
    shown = [_exercise(task, is_key) for task in _tasks(pages)]
    return [Group([*top, *shown], key="exercises", width=850)]


def _exercise(task: _Task, is_key: bool) -> Group:
    link: Part = Text(_NEEDS_APP, caption=True)
    if place := task.place:
        link = Link(
            f"Open {place.label} →", read_values(place.page, dict(parse_qsl(place.query)))[0]
        )
    answer = [Text(markdown(task.answer))]
    question = Text(f"## {task.title}\n\n{markdown(task.question)}")
    solution = Group(answer, border=True) if is_key else Fold("Answer", answer)
    return Group([question, link, solution], gap="xsmall")


def handout(address: str, with_answers: bool, pages: Container[str] | None = None) -> str:
    """Write the exercises as a Markdown file, with links to the pages at this address."""
    paragraphs = [f"# {_TITLE}", _local_caveat(address)]
    for title, question, answer, place in _tasks(pages):
        link = _NEEDS_APP
        if place:
            path = "" if place.page == "explorer" else place.page
            link = f"[Open {place.label}]({address.rstrip('/')}/{path}?{place.query})"
        paragraphs += [f"## {title}", question, link, f"**Answer.** {answer}" * with_answers]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _local_caveat(address: str) -> str:
    """Say so if an address means each reader's own computer."""
    host = (urlsplit(address).hostname or "").rstrip(".")
    try:
        number = ipaddress.ip_address(host)
        is_local = number.is_loopback or number.is_unspecified
    except ValueError:
        is_local = f".{host}".endswith(".localhost")
    if not is_local:
        return ""
    return (
        f"The links of a downloaded sheet lead to {host}, so they open only on a computer that "
        "runs the dashboard itself. For a class, download the sheet from a hosted app or site."
    )

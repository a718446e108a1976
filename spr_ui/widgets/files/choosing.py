"""Make the controls that change a choice about an open file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from spr_core.reading.cells.notes import Remedy
from spr_ui.pictures.parts import Button, Choice, Control, Edit, Group, Part
from spr_ui.state.values import Values
from spr_ui.text import markdown
from spr_ui.uploads.destinations import Destination
from spr_ui.uploads.read_file import ReadFile
from spr_ui.widgets.controls import draw_widget
from spr_ui.widgets.edits import note_drawn

_Value = TypeVar("_Value")
Arguments = Mapping[str, Any]

_MAX_PICKS = 400


@dataclass(frozen=True)
class Picks(Control):
    """Any number of some options, by their titles. One that `is_open` takes typed ones too."""

    value: Sequence[str]
    titles: Mapping[str, str]
    is_open: bool = False
    placeholder: str = ""

    def accept(self, sent: Any) -> tuple[str, ...] | None:
        if not isinstance(sent, list) or len(sent) > _MAX_PICKS:
            return None
        return tuple(x for x in sent if isinstance(x, str) and (self.is_open or x in self.titles))


def draw_picks(picks: Picks) -> None:
    """Draw the one control that the static site has no use for."""
    titles = {name: name for name in picks.value} | dict(picks.titles)

    def widget(key: str, value: list[str]) -> list[str]:
        return st.multiselect(
            markdown(picks.label),
            list(titles),
            value,
            lambda name: titles.get(name, name),
            key,
            markdown(picks.help),
            accept_new_options=picks.is_open,
            placeholder=picks.placeholder or None,
        )

    note_drawn(picks, picks.value)
    draw_widget(picks.name, list(picks.value), widget)


@dataclass(frozen=True)
class Chooser:
    """Makes the controls of one file. Each turns what is sent into arguments of the reader."""

    destination: Destination
    read: ReadFile

    def name(self, label: str) -> str:
        """Name a control. Another table gets other widgets, since its options differ."""
        return f"{label}-{self.read.chosen.file.serial}-{id(self.read.table)}"

    def edit(self, arguments: Callable[[Any], Arguments]) -> Edit:
        """Return the edit that takes up the arguments for what is sent."""
        destination, file = self.destination, self.read.chosen.file

        def choose(values: Values, sent: Any) -> Values:
            return destination.edit(values, lambda upload: upload.choose(file, arguments(sent)))

        return choose

    def choice(
        self,
        label: str,
        value: _Value,
        titles: Mapping[_Value, str],
        arguments: Callable[[_Value], Arguments],
        meaning: str,
        name: str = "",
    ) -> Choice:
        """Return a choice between values of any kind."""
        values = {str(each): each for each in titles}
        texts = {str(each): title for each, title in titles.items()}
        edit = self.edit(lambda sent: arguments(values[sent]))
        return Choice(self.name(label + name), label, str(value), texts, edit=edit, help=meaning)

    def remedies(self, remedies: Sequence[Remedy], name: str, quiet: bool = False) -> list[Part]:
        """Return a button for each other way to read the file."""

        def button(at: int, remedy: Remedy) -> Button:
            own, edit = self.name(f"remedy-{name}-{at}"), self.edit(lambda _: remedy.arguments)
            return Button(own, remedy.title, "tertiary" if quiet else "secondary", edit=edit)

        buttons = [button(at, remedy) for at, remedy in enumerate(remedies)]
        return [Group(buttons, row=True, gap="xsmall", width="content")] if buttons else []

"""Drop zones for files, which then outlast a change of tab or page."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from spr_core.support.errors import isolate
from spr_ui.limits import LIMITS
from spr_ui.runtime.account import NoRoomError
from spr_ui.runtime.visit import Latest, current_visit
from spr_ui.runtime.work import cached_in
from spr_ui.state.files import File
from spr_ui.state.parameters import Held
from spr_ui.text import clip, markdown
from spr_ui.uploads import arrivals
from spr_ui.uploads.peaks import reading_peak

_Result = TypeVar("_Result")

UNCHANGED = "The results on screen have not changed."


@dataclass(frozen=True, eq=False)
class HeldFile(File):
    """An upload with the choices about it, and the results that were made from it."""

    identity: str = ""
    choices: Mapping[str, object] = field(default_factory=dict)
    results: Latest = field(default_factory=dict)

    def choose(self, name: str, value: object) -> Self:
        """Return the same file with one choice changed. The two share their results."""
        return replace(self, choices={**self.choices, name: value})

    def cached(
        self, name: str, key: Hashable, compute: Callable[[], _Result], heavy: bool = False
    ) -> _Result:
        """Keep the latest result under a name, for as long as this file is kept."""
        return cached_in(self.results, name, key, compute, heavy, reading_peak(self.content))


@dataclass
class _DropZones:
    """How often each zone was emptied, which takes a new key, and why its last file was refused."""

    resets: dict[str, int] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)


def take_files(label: str, name: str, meaning: str, several: bool = False) -> list[HeldFile]:
    """Draw an empty drop zone, and return the files that were just put into it, once.

    The visit has room for them. Keep them before drawing anything more, since Streamlit may stop
    the run there.
    """
    visit = current_visit()
    zones = visit.part(_DropZones)
    resets = zones.resets.get(name, 0)
    sent = st.session_state.get(f"{name}-file-{resets}") or []
    sent = sent if isinstance(sent, list) else [sent]
    # A file that the server has lost stays in the browser's list, with no content.
    sent = [file for file in sent if isinstance(file, UploadedFile)]
    files = [HeldFile(clip(file.name, 60), file.getvalue(), file.file_id) for file in sent]
    resets += bool(files)
    st.file_uploader(
        label,
        key=f"{name}-file-{resets}",
        accept_multiple_files=several,
        max_upload_size=LIMITS.upload_mb,
        help=meaning,
    )
    zones.resets[name] = resets
    if files:
        zones.refusals[name] = max(arrivals.discard(file.identity) for file in files)
        try:
            visit.admit(*files)
        except NoRoomError as error:
            zones.refusals[name] = zones.refusals[name] or str(error)
    if refusal := zones.refusals.get(name):
        st.error(markdown(f"{refusal} {UNCHANGED}"))
    return [] if refusal else files


def held_file(held: Held[HeldFile], label: str, meaning: str) -> HeldFile | None:
    """Draw a drop zone that sets a parameter, and return its file until the visitor removes it."""
    visit = current_visit()

    def remove(content: bytes) -> None:
        visit.set(held, None)
        visit.forget(lambda each: isinstance(each, File) and each.content is content)

    for new in take_files(label, held.name, meaning):
        visit.set(held, new)
    if file := visit.values[held]:
        title, key = markdown(f"Remove {isolate(file.name)}"), f"remove-{held.name}"
        st.button(title, key=key, on_click=remove, args=(file.content,))
    return file

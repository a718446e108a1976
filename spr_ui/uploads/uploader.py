"""Drop zones for files, which then outlast a change of tab or page."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from spr_ui.limits import LIMITS
from spr_ui.runtime.visit import Holder, Latest, current_visit
from spr_ui.runtime.work import cached_in
from spr_ui.text import markdown, shorten
from spr_ui.uploads import ledger

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class HeldFile:
    """An upload, and the results made from it. It lives in its visitor's session only."""

    identity: str
    name: str
    content: bytes
    results: Latest = field(default_factory=dict)

    def cached(
        self, name: str, key: Hashable, compute: Callable[[], _Result], heavy: bool = False
    ) -> _Result:
        """Keep the latest result under a name, for as long as this file is kept."""
        return cached_in(self.results, name, key, compute, heavy)


@dataclass
class HeldFiles(Holder):
    """The file that each use of `held_file` has, by its name."""

    files: dict[str, HeldFile] = field(default_factory=dict)

    def holdings(self) -> Iterator[object]:
        for file in list(self.files.values()):  # a run that is being stopped may still change it
            yield from (file.content, *(result for _, result in list(file.results.values())))

    def snapshot(self) -> Self:
        copies = {
            name: replace(f, results=dict(f.results)) for name, f in self.files.copy().items()
        }
        return replace(self, files=copies)


@dataclass
class DropZones:
    """A visitor's drop zones. An undo leaves this alone, since it describes the screen.

    Attributes:
        resets: How often each zone was emptied. Only a new key does that.
        refusals: Why a zone's latest file was not kept.
        arrived: The zone of each file that is yet to be weighed, by the file's identity.
    """

    resets: dict[str, int] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    arrived: dict[str, str] = field(default_factory=dict)


def take_files(label: str, name: str, meaning: str, several: bool = False) -> list[HeldFile]:
    """Draw an empty drop zone, and return the files that were just put into it, once.

    Store them before drawing anything more, since Streamlit may stop the run there.
    """
    zones = current_visit().part(DropZones)
    resets = zones.resets.get(name, 0)
    sent = st.session_state.get(f"{name}-file-{resets}") or []
    sent = sent if isinstance(sent, list) else [sent]
    # A file that the server has lost stays in the browser's list, with no content.
    sent = [file for file in sent if isinstance(file, UploadedFile)]
    files = [HeldFile(file.file_id, shorten(file.name, 60), file.getvalue()) for file in sent]
    if files:
        resets += 1
        zones.refusals[name] = max(ledger.refusal_of(file.identity) for file in files)
    st.file_uploader(
        label,
        key=f"{name}-file-{resets}",
        accept_multiple_files=several,
        max_upload_size=LIMITS.upload_mb,
        help=meaning,
    )
    if refusal := zones.refusals.get(name):
        st.error(markdown(f"{refusal} The results on screen have not changed."))
    zones.resets[name] = resets
    for file in files:
        if refusal:
            ledger.discard(file.identity)
        else:
            ledger.claim(file.identity)
            zones.arrived[file.identity] = name
    return [] if refusal else files


def held_file(label: str, name: str, meaning: str) -> HeldFile | None:
    """Draw a drop zone, and return its latest file until the visitor removes it."""
    files = current_visit().part(HeldFiles).files

    def remove() -> None:
        files.pop(name, None)

    for file in take_files(label, name, meaning):
        files[name] = file
    if held := files.get(name):
        st.button(markdown(f"Remove {held.name}"), key=f"remove-{name}", on_click=remove)
    return held

"""An uploader whose file outlasts a change of tab or page, as Streamlit's own does not."""

from dataclasses import dataclass, field

import streamlit as st

from spr_core.reading.decoding import read_bytes
from spr_core.support.limits import LIMITS
from spr_ui.state.visit import current_visit
from spr_ui.text import markdown, shorten


@dataclass(frozen=True, eq=False)
class HeldFile:
    """An upload. It lives in its visitor's session and nowhere else."""

    identity: str
    name: str
    content: bytes


@dataclass
class HeldFiles:
    """A visitor's uploads, by the key of their uploader."""

    files: dict[str, HeldFile] = field(default_factory=dict)


def held_file(label: str, name: str, meaning: str) -> HeldFile | None:
    """Draw an uploader, and return its latest file until the visitor removes it."""
    files, key = current_visit().part(HeldFiles).files, f"{name}-file"

    def forget() -> None:
        files.pop(key, None)

    file = st.file_uploader(
        label, key=key, max_upload_size=LIMITS.upload_mb, help=meaning, on_change=forget
    )
    held = files.get(key)
    if file is not None and (held is None or held.identity != file.file_id):
        files[key] = held = HeldFile(file.file_id, shorten(file.name, 60), read_bytes(file))
    if held and file is None:
        st.button(markdown(f"Remove {held.name}"), key=f"remove-{name}", on_click=forget)
    return held

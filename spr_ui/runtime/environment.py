"""Fill in the `SPR_` variables that a host gave by other means, before anything reads them."""

import os
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil
import streamlit as st

_MIN_MEMORY_MB = 512  # as in spr_ui.limits, which may not be imported yet


def container_memory(root: Path = Path("/")) -> int | None:
    """Return the tightest limit in bytes of this process's Linux control groups, if it has any."""
    groups, limits = root / "sys/fs/cgroup", []
    lines = []
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text("utf-8").splitlines()
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2
            top, name = groups, "memory.max"
        elif "memory" in controllers.split(","):
            top, name = groups / "memory", "memory.limit_in_bytes"
        else:
            continue
        # A container sees its own group at the top, whatever the line says.
        own = PurePosixPath(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # no such file, or "max"
                limits.append(int((top / folder / name).read_text("utf-8")))
    return min(limits, default=None)


def default_memory_mb(container: int | None, machine: int) -> int:
    """Return the container's limit, or else half of the machine's memory.

    >>> default_memory_mb(700 * 2**20, 2**34), default_memory_mb(None, 2**34)
    (700, 8192)
    """
    memory = container if container and container < machine else machine // 2
    return max(memory // 2**20, _MIN_MEMORY_MB)


def complete_environment() -> None:
    """Take settings from Streamlit's secrets, and find out how much memory there is.

    Streamlit copies secrets into the environment too, but only after it has imported the app.
    """
    with suppress(FileNotFoundError):  # Streamlit itself logs a file that it cannot read
        secrets = st.secrets.to_dict()
        os.environ.update({k: str(v) for k, v in secrets.items() if k.startswith("SPR_")})
    if not os.environ.get("SPR_MEMORY_MB", "").strip():
        machine = psutil.virtual_memory().total
        os.environ["SPR_MEMORY_MB"] = str(default_memory_mb(container_memory(), machine))

"""Read a file within the limit on its size, and save one without losing what it replaces."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from typing import IO

from spr_core.support.errors import InputError, quote
from spr_core.support.limits import LIMITS

Source = str | os.PathLike[str] | IO[bytes]


def read_bytes(file: Source) -> bytes:
    """Return a file's content. One on disk that is past the limit is not read at all."""
    max_bytes = LIMITS.upload_mb * 2**20
    try:
        data = _read_up_to(file, max_bytes)
    except (OSError, ValueError, AttributeError) as error:
        reason = (
            getattr(error, "strerror", None) or "give a path, an open binary file or a DataFrame"
        )
        raise InputError(f"Cannot read {quote(file, 200)}: {reason}.") from None
    if data is None or len(data) > max_bytes:
        raise InputError(
            f"The file is larger than the limit of {LIMITS.upload_mb} MB. Keep only the columns "
            "that you need, or count the answers first. In Python, max_mb raises the limit."
        )
    return data.encode(errors="replace") if isinstance(data, str) else data


def _read_up_to(file: Source, max_bytes: int) -> bytes | None:
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            is_large = os.fstat(opened.fileno()).st_size > max_bytes
            return None if is_large else opened.read(max_bytes + 1)  # a pipe has no size
    if hasattr(file, "seekable") and file.seekable():
        file.seek(0)
    return file.read(max_bytes + 1)


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside the target and rename, so that a failure leaves the earlier file as it was.

    A link is followed, and the file that is replaced passes on its permissions.

    Raises:
        OSError: The file cannot be written. The error names the target.
    """
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
        Path(path).write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):  # a rename would not ask
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    draft = target.with_name(f".spr-{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # there is no earlier file, or its disk has no permissions
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()

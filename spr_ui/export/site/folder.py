"""Put a site's files into a folder, so that a failure leaves the earlier site whole."""

import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from spr_core.support.errors import InputError

# The content of each file, by its path in the site.
Files = dict[str, bytes]

_MARK = b'name="generator" content="spr-export'
# The folder that is the site's alone. In any other, only index.html is.
PACKS = "packs"


def pack_file(name: str, pack: str) -> Files:
    """Return a pack as a script, since a page on a disk or in a sandboxed frame cannot fetch."""
    return {f"{PACKS}/{name}.js": f'document.currentScript.pack = "{pack}";\n'.encode()}


def check_folder(folder: Path, pages: Iterable[str]) -> None:
    """Refuse a folder in which the site would replace somebody's own files."""
    foreign = [
        path
        for path in (folder / page for page in pages)
        if path.exists() and not (path.is_file() and _MARK in path.read_bytes())
    ]
    packs = folder / PACKS
    if packs.exists() and any(packs.iterdir()) and not any(packs.glob("plotly*.js")):
        foreign.append(packs)
    if foreign:
        raise InputError(f"{foreign[0]} was not written by spr-export. Choose another folder.")


def _swap(names: Iterable[str], folder: Path, scratch: Path) -> None:
    """Rename each new entry into its place. If one fails, rename all back."""
    moves: list[tuple[Path, Path]] = []
    try:
        for number, name in enumerate(names):
            target = folder / name
            target.parent.mkdir(exist_ok=True)
            away = [(target, scratch / f"old-{number}")] if target.exists() else []
            for source, destination in (*away, (scratch / "new" / name, target)):
                source.rename(destination)
                moves.append((source, destination))
    except BaseException:
        for source, destination in reversed(moves):
            destination.rename(source)
        raise


def install(files: Files, folder: Path) -> None:
    """Write every file beside its place, and only then rename them. Other files there stay."""
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=".spr-", dir=folder))
    try:
        for name, content in files.items():
            path = scratch / "new" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        _swap(
            [PACKS, *(name for name in files if not name.startswith(f"{PACKS}/"))], folder, scratch
        )
    finally:
        shutil.rmtree(scratch, ignore_errors=True)

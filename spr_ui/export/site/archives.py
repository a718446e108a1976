"""Get the pinned archives of other projects: from a folder, the cache, or their registries."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from spr_core.support.errors import InputError

_PATIENCE_SECONDS = 600


@dataclass(frozen=True)
class Pin:
    """One file of one release, with the command that downloads it into the current folder."""

    title: str
    file: str
    sha256: str
    command: tuple[str, ...]

    def matches(self, path: Path) -> bool:
        """Say whether a file is exactly this one."""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == self.sha256


def _from_npm(title: str, version: str, sha256: str) -> Pin:
    name = title.lower()
    command = "npm", "pack", "--ignore-scripts", "--loglevel=error", f"{name}@{version}"
    return Pin(f"{title} {version}", f"{name}-{version}.tgz", sha256, command)


PYODIDE = _from_npm(
    "Pyodide", "314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
)
KATEX = _from_npm(
    "KaTeX", "0.19.1", "24da5a599eb2fcede2e270b99a6ff48bca816beecc95feeb84e8cccbd1bb34fd"
)
# NumPy's first release with a wheel for this Pyodide.
NUMPY = Pin(
    "NumPy 2.6.0rc1",
    "numpy-2.6.0rc1-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
    "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8",
    (
        *("pip", "download", "--no-deps", "--only-binary=:all:", "--python-version=3.14"),
        *("--platform=pyemscripten_2026_0_wasm32", "numpy==2.6.0rc1"),
    ),
)
PINS = PYODIDE, NUMPY, KATEX


def cache_folder() -> Path:
    """Return where downloads are kept, so that each is made once."""
    return user_cache_path("spr-dashboard") / "solver"


def _program(name: str) -> list[str]:
    if name == "pip":
        return [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    if found := shutil.which(name):
        return [found]
    raise InputError(f"{name} is not installed.")


def _run(pin: Pin, folder: Path) -> None:
    name, *arguments = pin.command
    try:
        done = subprocess.run(
            [*_program(name), *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{name} gave no answer in {_PATIENCE_SECONDS} seconds.") from None
    if done.returncode or not (folder / pin.file).is_file():
        said = done.stderr.decode(errors="replace").strip().splitlines()[:8]
        raise InputError("\n    ".join([f"{name} said:", *(said or ["nothing"])]))
    if not pin.matches(folder / pin.file):
        raise InputError(f"The file that {name} gave does not have the SHA-256 {pin.sha256}.")


def _download(pin: Pin, cache: Path) -> None:
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        try:
            _run(pin, Path(scratch))
        except InputError as error:
            raise InputError(
                f"{pin.title} could not be downloaded. {error}\nTry again, or name a folder that "
                f"holds {_files()} with --solver-from."
            ) from None
        Path(scratch, pin.file).replace(cache / pin.file)


def _files() -> str:
    return ", ".join(pin.file for pin in PINS)


def _check_given(pin: Pin, path: Path) -> None:
    advice = f"Get it with: {' '.join(pin.command)}"
    if not path.is_file():
        raise InputError(f"{path} is missing. {advice}")
    if not pin.matches(path):
        raise InputError(f"{path} is damaged: its SHA-256 must be {pin.sha256}. {advice}")


def gather(folder: Path | None = None) -> dict[Pin, Path]:
    """Return each archive, checked by its hash. Nothing is downloaded if a folder is given."""
    paths = {pin: (folder or cache_folder()) / pin.file for pin in PINS}
    for pin, path in paths.items():
        if folder:
            _check_given(pin, path)
        elif not (path.is_file() and pin.matches(path)):
            _download(pin, path.parent)
    return paths

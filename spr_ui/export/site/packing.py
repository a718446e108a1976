"""Turn the archives and this project's Python into the files that the site's worker starts from."""

import base64
import io
import re
import tarfile
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import spr_core
from spr_ui.export.browser_code import asset
from spr_ui.export.site.archives import KATEX, NUMPY, PYODIDE, Pin
from spr_ui.export.site.bytecode import compiled_library
from spr_ui.export.site.folder import Files

_ROOT = Path(spr_core.__file__).parent.parent
# The parts of the project that need no Streamlit.
_PYTHON = (
    "spr_core/**/*.py",
    "spr_ui/*.py",
    *(f"spr_ui/{folder}/**/*.py" for folder in ("state", "charts", "pictures", "uploads")),
    "spr_ui/export/__init__.py",
    "spr_ui/export/worker/*.py",
    "spr_core/saving/programs/*.js",
)
# NumPy's tests, what only compilers and installers read, and its FFT, which it loads on demand.
_UNUSED = re.compile(
    r"/(tests|testing|fft|f2py|include|_examples|_pyinstaller)/|_tests\.|\.(pyi|pxd|a)$|dist-info/"
)
# The larger parts of Python's library that nothing here imports.
_UNUSED_PYTHON = re.compile(
    r"(_pyrepl|email|http|multiprocessing|unittest|wsgiref|xmlrpc|xml/dom|xml/sax)/"
    r"|(_pydatetime|_pyio|configparser|doctest|ftplib|imaplib|logging/handlers|mailbox|optparse"
    r"|pdb|pickletools|poplib|pydoc|smtplib|urllib/request)\.py"
)
_FONT = re.compile(r"src:url\((fonts/[\w-]+\.woff2)\)[^;}]*")
_NOTICE = f"""\
This site carries these programs, which are other people's work.

{PYODIDE.title}, under the Mozilla Public License 2.0: see Pyodide.txt. Its code is unchanged,
and its source is at https://github.com/pyodide/pyodide. It holds most of CPython, under the Python
Software Foundation License (see Python.txt), and the runtime of Emscripten, under the MIT licence
(https://github.com/emscripten-core/emscripten/blob/main/LICENSE).

{NUMPY.title}, without its tests, its FFT and its tools for compilers: see NumPy.txt.

{KATEX.title}, with its fonts: see KaTeX.txt.

Plotly.js, under the MIT licence. Its notice is at the top of its script.
"""


def _npm_files(path: Path) -> Files:
    with tarfile.open(path) as archive:
        files = ((member.name, archive.extractfile(member)) for member in archive)
        return {name.removeprefix("package/"): file.read() for name, file in files if file}


def _unzipped(file: Path | io.BytesIO) -> Files:
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _stored(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Zip files with no compression and no dates. As one pack they are smaller, and open faster."""
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, content in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), content)
    return zipped.getvalue()


def _project() -> Iterator[tuple[str, bytes]]:
    for pattern in _PYTHON:
        for path in _ROOT.glob(pattern):
            yield path.relative_to(_ROOT).as_posix(), path.read_bytes()


def runtime_files(archives: Mapping[Pin, Path]) -> Files:
    """Return what python.js starts from, by the names that it knows them by."""
    pyodide, numpy = _npm_files(archives[PYODIDE]), _unzipped(archives[NUMPY])
    whole = _unzipped(io.BytesIO(pyodide["python_stdlib.zip"]))
    library = {name: source for name, source in whole.items() if not _UNUSED_PYTHON.match(name)}
    files = {
        **{name: pyodide[name] for name in ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")},
        "pyodide-lock.json": pyodide["pyodide-lock.json"],
        "python_stdlib.zip": _stored(library.items()),
        "numpy.zip": _stored(each for each in numpy.items() if not _UNUSED.search(each[0])),
        "project.zip": _stored(_project()),
    }
    for name, bytecode in compiled_library(files).items():
        del library[name]
        library[f"{name}c"] = bytecode
    return files | {"python_stdlib.zip": _stored(library.items())}


def typesetter(archives: Mapping[Pin, Path]) -> tuple[str, str]:
    """Return KaTeX's script, and its style sheet with the fonts inside."""
    katex = _npm_files(archives[KATEX])

    def embedded(found: re.Match[str]) -> str:
        font = base64.b64encode(katex[f"dist/{found[1]}"]).decode()
        return f'src:url(data:font/woff2;base64,{font}) format("woff2")'

    style = _FONT.sub(embedded, katex["dist/katex.min.css"].decode())
    return katex["dist/katex.min.js"].decode(), style


def licences(archives: Mapping[Pin, Path]) -> dict[str, str]:
    """Return the text of each licence, by the name of its file."""
    numpy = _unzipped(archives[NUMPY])
    texts = (f"== {name} ==\n\n{numpy[name].decode()}" for name in numpy if "/licenses/" in name)
    return {
        "README.txt": _NOTICE,
        **{name: asset(f"licences/{name}") for name in ("Pyodide.txt", "Python.txt")},
        "NumPy.txt": "\n\n".join(texts),
        "KaTeX.txt": _npm_files(archives[KATEX])["LICENSE"].decode(),
    }

"""Put the browser's modules into one script, and large files into packs that packs.js reads.

A page on a disk cannot import its neighbours, and a course platform may forbid `data:` and `blob:`
scripts. An inline script runs in both places.
"""

import base64
import gzip
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from spr_ui.widgets.live import ASSETS, plotly_script

_OWN = Path(__file__).parent / "assets"
_IMPORT = re.compile(r'^import (?:(\{[^}]*\}) from )?"[./\w]*/([\w-]+\.js)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|function|async function) (\w+))", re.MULTILINE)
# Comments that have their lines to themselves, and indentation: a third of the bytes.
_PADDING = re.compile(r"^ *(?://.*\n|/\*(?:[^*]|\*(?!/))*\*/\n)|^ +", re.MULTILINE)
_LEFT_OVER = re.compile(r"^(?:import|export)\b.*|</script|<!--", re.MULTILINE | re.IGNORECASE)


def asset(name: str) -> str:
    """Read one of the export's own browser files, or else one of the dashboard's."""
    return (_OWN / name if (_OWN / name).exists() else ASSETS / name).read_text("utf-8")


def styles(*names: str) -> str:
    """Join style sheets."""
    return _PADDING.sub("", "".join(map(asset, names)))


def _scope(name: str, source: str) -> str:
    """Turn a module into a function call that returns its exports."""

    def take(found: re.Match[str]) -> str:
        names = found[1] and found[1].replace(" as ", ": ")
        return f'const {names} = modules["{found[2]}"];' if names else ""

    body = _EXPORT.sub("", _PADDING.sub("", _IMPORT.sub(take, source)))
    if unknown := _LEFT_OVER.search(body):
        raise ValueError(f"{name} cannot be put into one script, because of: {unknown[0]}")
    exports = ", ".join(_EXPORT.findall(source))
    return f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'


@cache
def bundle(entry: str) -> str:
    """Return a module with all that it imports. They may use named imports only, and no cycles."""
    sources, wanted = {}, [entry]
    imports: dict[str, list[str]] = {}
    while wanted:
        if (name := wanted.pop()) not in sources:
            sources[name] = asset(name)
            imports[name] = [found[2] for found in _IMPORT.finditer(sources[name])]
            wanted += imports[name]
    scopes = (_scope(name, sources[name]) for name in TopologicalSorter(imports).static_order())
    return f"const modules = {{}};\n{''.join(scopes)}"


def pack(content: str | bytes, effort: int = 6) -> str:
    """Compress a file into base64."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    return base64.b64encode(gzip.compress(data, effort, mtime=0)).decode()


@cache
def packed_plotly(effort: int = 6) -> str:
    """Return Plotly's script as a pack."""
    return pack(plotly_script(), effort)

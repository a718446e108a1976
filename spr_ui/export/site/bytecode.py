"""Compile ahead of time the modules of Python's library that each visitor would have to compile.

Only Pyodide's own Python can write its bytecode, so this runs it under Node. Without Node the
sources stay, and the solver takes a little longer to start.
"""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

from spr_ui.export.site.folder import Files

_PATIENCE_SECONDS = 300
# Docstrings are left out, but for Pyodide's own modules, which read theirs.
_PYTHON = """
import importlib.util, json, marshal, sys
import spr_ui.export.worker.browser
compiled = {}
for spec in [getattr(module, "__spec__", None) for module in sys.modules.values()]:
    if archive := getattr(spec and spec.loader, "archive", None):
        name = spec.origin.removeprefix(archive + "/")
        optimize = 0 if "pyodide" in name else 2
        code = compile(spec.loader.get_data(spec.origin), spec.origin, "exec", optimize=optimize)
        compiled[name] = (importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)).hex()
json.dumps(compiled)
"""
_NODE = f"""
import {{ readFileSync, writeFileSync }} from "node:fs";
import {{ loadPyodide }} from "./pyodide.mjs";
const python = await loadPyodide({{ env: {{ PYTHONHASHSEED: "0" }} }});
for (const name of ["numpy.zip", "project.zip"]) {{
  python.unpackArchive(new Uint8Array(readFileSync(name)), "zip");
}}
writeFileSync("compiled.json", python.runPython({json.dumps(_PYTHON)}));
"""


def compiled_library(runtime: Files) -> Files:
    """Return the bytecode of each module that the worker's start imports, by its source's name."""
    if (node := shutil.which("node")) is None:
        return {}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (runtime | {"compile.mjs": _NODE.encode()}).items():
            Path(folder, name).write_bytes(content)
        try:
            subprocess.run(
                [node, "compile.mjs"],
                cwd=folder,
                capture_output=True,
                timeout=_PATIENCE_SECONDS,
                check=True,
            )
        except (OSError, subprocess.SubprocessError):  # such as a Node that is too old for Pyodide
            return {}
        compiled = json.loads(Path(folder, "compiled.json").read_text("utf-8"))
    return {name: bytes.fromhex(code) for name, code in compiled.items()}

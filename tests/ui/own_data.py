"""Read the project's fixtures as the site does. It needs only NumPy, so any runtime can run it."""

import csv
import io
import json
from pathlib import Path

from spr_core.model.hypotheses import Caution
from spr_core.support.errors import InputError
from spr_ui.uploads.in_browser import File, read_files

TESTS = Path(__file__).parents[1]
INPUTS = TESTS / "core/reading/inputs"
CASES = [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text("utf-8").splitlines()]
# Each is a separator, an encoding and the end of a line.
SAVINGS = [(";", "cp1252", "\r\n"), ("\t", "utf-16", "\r\n"), ("|", "utf-8-sig", "\r")]


def saved_again(content, separator, encoding, ending):
    """Return a file with commas in UTF-8 as another program would save it, and None for others."""
    try:
        rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
        csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=ending).writerows(
            rows
        )
        return text.getvalue().encode(encoding)
    except (UnicodeError, csv.Error):
        return None


def uploads():
    """Return each fixture alone, each pair of them, and both of those as saved in other ways."""
    groups = [[path] for path in sorted(INPUTS.iterdir()) if path.suffix != ".jsonl"]
    groups += [[INPUTS / name for name in case["files"]] for case in CASES if "files" in case]
    groups += [[path] for path in sorted((TESTS / "samples").glob("[sm]*-?.json"))]
    found = {}
    for paths in groups:
        name = " and ".join(path.name for path in paths)
        found[name] = files = [File(path.name, path.read_bytes()) for path in paths]
        for saving in SAVINGS if paths[0].suffix == ".csv" else ():
            again = [file._replace(content=saved_again(file.content, *saving)) for file in files]
            if all(file.content for file in again):
                found[f"{name} in {saving[1]}"] = again
    return found


def outcome(files):
    """Return all that a visitor is shown of these files."""
    try:
        own = read_files(files)
    except InputError as error:
        return {"error": type(error).__name__, "message": str(error)}
    pair = own.data.pair
    return {
        "title": own.data.title,
        "labels": list(pair.labels),
        "weights": [pair.weights0.tolist(), pair.weights1.tolist()],
        "names": list(pair.names),
        "edges": pair.axis and pair.axis.edges.tolist(),
        "reading": pair.reading,
        "notes": [
            [str(said.text), isinstance(said.text, Caution), [r.title for r in said.remedies]]
            for said in own.notes
        ],
    }


def outcomes():
    return {name: outcome(files) for name, files in uploads().items()}

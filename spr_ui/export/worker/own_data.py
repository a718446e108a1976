"""The site's controls for a visitor's own data: files, a pasted table, or two pasted lists."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from spr_core.reading.cells.notes import Remedy
from spr_core.reading.counting.accounting import OneDistributionError
from spr_core.support.errors import InputError, counted
from spr_ui.export.worker.nodes import FileChooser
from spr_ui.pictures.parts import Alert, Box, Button, Fold, Part, Text
from spr_ui.pictures.sources import with_data
from spr_ui.state.values import Values
from spr_ui.text import markdown, shorten
from spr_ui.uploads import in_browser
from spr_ui.uploads.in_browser import File, FileError, OwnData

_TABLE = "Pasted table"
_LIMITS = (
    "A text table of counts, a file for each distribution, or a scenario or mechanism file. Up to "
    f"{in_browser.MAX_BYTES // 1_000} kB and {in_browser.MAX_ANSWERS:,} answers. It is read in "
    "this browser, and sent nowhere."
)
_MECHANISM = "This is the optimum for the file's scenario. The full app can run the saved blocks."


class Desk:
    """What was last given, and what came of it."""

    def __init__(self) -> None:
        self._files: list[File] = []
        self._lists: tuple[str, str, tuple[Remedy, ...]] = "", "", ()
        self._read: OwnData | None = None
        self._error: InputError | None = None
        self._pasted = {"table": "", "p0": "", "p1": ""}

    def take(self, values: Values, given: Sequence[tuple[str, bytes]]) -> Values:
        """Read files by their names and contents. Half of a pair waits for the other half."""
        files = [File(name, content) for name, content in given]
        half = self._files if isinstance(self._error, OneDistributionError) else []
        values = self._open(values, files)
        if isinstance(self._error, OneDistributionError) and half and half != files:
            return self._open(values, [*half, *files])
        return values

    def _open(self, values: Values, files: list[File]) -> Values:
        self._files = files
        try:
            return self._use(values, in_browser.read_files(files))
        except InputError as error:
            self._read, self._error = None, error
            return with_data(values, values.scenario.data, "upload")

    def _use(self, values: Values, read: OwnData) -> Values:
        self._read, self._error = read, None
        if read.saved:
            values = values.with_scenario(replace(read.saved, pin=values.scenario.pin))
        return with_data(values, read.data, "upload")

    def _overrule(self, place: int, remedy: Remedy, values: Values, _: bool) -> Values:
        if not self._files:
            first, second, chosen = self._lists
            return self._open_lists(values, first, second, (*chosen, remedy))
        files = self._files.copy()
        files[place] = files[place]._replace(chosen=(*files[place].chosen, remedy))
        return self._open(values, files)

    def _forget(self, values: Values, _: bool) -> Values:
        self._files, self._error = [], None
        return values

    def _paste_table(self, values: Values, text: str) -> Values:
        self._pasted["table"] = text
        if not text.strip():
            return values
        return self._open(values, [File(_TABLE, text.encode(errors="replace"))])

    def _paste_list(self, side: str, values: Values, text: str) -> Values:
        self._pasted[side] = text
        lists = self._pasted["p0"], self._pasted["p1"]
        if not all(map(str.strip, lists)):
            return values
        return self._open_lists(values, *lists, ())

    def _open_lists(
        self, values: Values, first: str, second: str, chosen: tuple[Remedy, ...]
    ) -> Values:
        self._files, self._lists = [], (first, second, chosen)
        try:
            return self._use(values, in_browser.read_pasted_lists(first, second, chosen))
        except InputError as error:
            self._read, self._error = None, error
            return values

    def _remedies(self, name: str, place: int | None, remedies: Sequence[Remedy]) -> list[Part]:
        return [
            Button(f"{name}-{at}", each.title, edit=partial(self._overrule, place or 0, each))
            for at, each in enumerate(remedies)
        ]

    def _failure(self, error: InputError) -> list[Part]:
        if isinstance(error, OneDistributionError):
            forget = Button("forget-file", "Start again", edit=self._forget)
            return [Alert("info", markdown(str(error))), forget]
        parts: list[Part] = [Alert("error", markdown(str(error)))]
        if isinstance(error, FileError):
            parts += self._remedies("remedy", error.file, error.remedies)
        return parts

    def _success(self, read: OwnData) -> list[Part]:
        """Say what is in use. The page has every note, so only those with a choice follow."""
        answers = counted(len(read.data.pair.labels), "answer")
        said = f"Using {answers} from {shorten(read.data.title, 80)}."
        parts: list[Part] = [Alert("success", markdown(said))]
        if read.is_mechanism:
            parts.append(Text(markdown(_MECHANISM), caption=True))
        for at, note in enumerate(read.notes):
            if note.remedies:
                parts.append(Text(markdown(note.text), caption=True))
                parts += self._remedies(f"remedy-{at}", note.file, note.remedies)
        return parts

    def _boxes(self) -> list[Part]:
        table = Box(
            "paste-table",
            "A table, with a row for each answer",
            self._pasted["table"],
            "answer,before,after\nyes,70,20\nno,30,80",
            lines=5,
            edit=self._paste_table,
            help="It is read when you leave the box, or press Ctrl+Enter.",
        )
        lists = [
            Box(
                f"paste-{side}",
                label,
                self._pasted[side],
                example,
                lines=2,
                edit=partial(self._paste_list, side),
            )
            for side, label, example in (
                ("p0", "P₀", "4 9 22 47 18"),
                ("p1", "P₁", "25 49 13 10 3"),
            )
        ]
        return [Fold("Paste a table", [table]), Fold("Paste two lists", lists)]

    def parts(self, values: Values) -> list[Part]:
        """Return the controls, under what became of the last attempt."""
        status = self._failure(self._error) if self._error else []
        if self._read and self._read.data is values.scenario.data:
            status = self._success(self._read)
        chooser = FileChooser("files", "Choose or drop one file, or two", edit=lambda now, _: now)
        return [*status, chooser, Text(markdown(_LIMITS), caption=True), *self._boxes()]

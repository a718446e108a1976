"""A file on its way to becoming hypotheses: its choices, and the work that each one redoes."""

from dataclasses import dataclass, field, replace

from spr_core.model.hypotheses import Hypotheses, check_size
from spr_core.reading.adjust import put_in_bins, smooth
from spr_core.reading.files import read_table, swap_axes
from spr_core.reading.mapping import Mapping, propose
from spr_core.reading.table import Table
from spr_core.reading.tally import tally
from spr_core.reading.workbook import is_workbook, sheet_names
from spr_core.support.limits import LIMITS
from spr_ui.state.scenario import Data


@dataclass(frozen=True)
class Opening:
    """The choices that decide what the table is."""

    sheet: str | None = None
    encoding: str | None = None
    header: bool | None = None
    transposed: bool = False


@dataclass(frozen=True)
class Counting:
    """The choices that turn the table into hypotheses."""

    mapping: Mapping = field(default_factory=Mapping)
    decimal: str | None = None
    keep_totals: bool = False
    bins: int = 0
    equal_mass: bool = False
    pseudo_count: float = 0.0


@dataclass(eq=False)
class Import:
    """One file. It lives in its visitor's session and nowhere else."""

    name: str
    content: bytes
    opening: Opening = field(default_factory=Opening)
    counting: Counting = field(default_factory=Counting)
    sheets: list[str] = field(default_factory=list)
    table: Table | None = None
    guess: Mapping | None = None  # the proposed mapping, if it was not the only plausible one
    data: Data | None = None
    error: str = ""
    opened: Opening | None = None
    counted: Counting | None = None

    @property
    def is_large(self) -> bool:
        """Whether reading it should wait its turn."""
        return len(self.content) > (100_000 if is_workbook(self.content) else 1_000_000)

    def open(self) -> None:
        """Find the table, and propose what its columns mean."""
        before, self.table, self.counted = self.table, None, None
        if is_workbook(self.content) and not self.sheets:
            self.sheets = sheet_names(self.content)
        choices = self.opening
        table = read_table(self.content, choices.sheet, choices.encoding, choices.header)
        self.table = table = swap_axes(table) if choices.transposed else table
        turned = self.opened is not None and self.opened.transposed != choices.transposed
        if (
            turned
            or not before
            or (before.sheet, len(before.columns)) != (table.sheet, len(table.columns))
        ):
            mapping, certain = propose(table)
            self.counting = replace(self.counting, mapping=mapping)
            self.guess = None if certain else mapping

    def count(self, table: Table) -> Hypotheses:
        """Apply the choices."""
        choices = self.counting
        pair = tally(table, choices.mapping, choices.decimal, choices.keep_totals)
        if choices.bins:
            pair = put_in_bins(pair, choices.bins, choices.equal_mass, choices.decimal)
        check_size(len(pair.labels), LIMITS.symbols)
        return smooth(pair, choices.pseudo_count)


@dataclass
class ImportState:
    """The table that a visitor is working on, and the upload that it came from."""

    current: Import | None = None
    file_id: str | None = None

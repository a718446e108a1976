"""Where an upload's result goes in the values: into the scenario, or into the groups.

The link holds the result itself, for anyone. The upload stands beside it for its own visitor, and
only for as long as that result is in use.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from spr_core.saving.container import is_mechanism
from spr_ui.pictures.sources import with_data
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.link import write_link
from spr_ui.state.pages.data import UPLOAD
from spr_ui.state.pages.groups import GROUPS, TABLE
from spr_ui.state.pages.test import DESIGN, OWN
from spr_ui.state.parameters import Held
from spr_ui.state.values import Values
from spr_ui.uploads.as_groups import work_out_groups
from spr_ui.uploads.as_pair import work_out_pair
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.read_file import Reserve
from spr_ui.uploads.upload import Upload


class Destination(ABC):
    """The parameter that holds an upload, and the way from that upload to its result."""

    def __init__(
        self,
        parameter: Held[Upload],
        work_out: Callable[[Upload, Outcome | None, Reserve], Outcome],
    ) -> None:
        self.parameter, self.work_out = parameter, work_out

    @abstractmethod
    def in_use(self, values: Values) -> Any:
        """Return the result that the pages show."""

    @abstractmethod
    def put(self, values: Values, result: Any) -> Values:
        """Have the pages show a result."""

    @abstractmethod
    def are_same(self, one: Any, other: Any) -> bool:
        """Say whether two results have the same link."""

    @abstractmethod
    def owns(self, upload: Upload) -> bool:
        """Say whether an upload was made for this destination."""

    def edit(self, values: Values, change: Callable[[Upload], Upload]) -> Values:
        """Change the open upload, if there still is one."""
        upload = values[self.parameter]
        return values.set(self.parameter, change(upload)) if upload else values

    def turn_to(self, values: Values, upload: Upload) -> Values:
        """Open an upload. One that has a result is not read again for that."""
        if not upload.is_read:
            return values.set(self.parameter, upload.changed())
        return self.put(values, upload.in_use).set(self.parameter, upload)

    def settled(self, values: Values, outcome: Outcome) -> tuple[Values, Outcome]:
        """Put an outcome's result to use. With an error, the data that was in use stays."""
        read = [bool(x.tally) and x.chosen.holds == "one" for x in outcome.files]
        lacks = None
        if sum(read) == 1:
            lacks = 1 - outcome.upload.sides.index(outcome.files[read.index(True)].chosen)
        is_read = outcome.result is not None
        in_use = outcome.result if is_read else self.in_use(values)
        upload = replace(outcome.upload, in_use=in_use, is_read=is_read, lacks=lacks)
        values = self.put(values, in_use) if is_read else values
        return values.set(self.parameter, upload), replace(outcome, upload=upload)

    def is_left_behind(self, values: Values) -> bool:
        """Say whether other data, such as an example, has taken the place of the open upload's."""
        upload = values[self.parameter]
        return upload is not None and not self.are_same(upload.in_use, self.in_use(values))


class _Pair(Destination):
    def in_use(self, values: Values) -> Data:
        return values.scenario.data

    def put(self, values: Values, result: Data) -> Values:
        return with_data(values, result, "upload")

    def are_same(self, one: Data, other: Data) -> bool:
        if one is other:
            return True
        link = write_link(AppScenario(one))
        return UNSAVED not in link and link == write_link(AppScenario(other))

    def owns(self, upload: Upload) -> bool:
        return not GROUPS_TABLE.owns(upload)

    def settled(self, values: Values, outcome: Outcome) -> tuple[Values, Outcome]:
        if outcome.saved and (brought := values[self.parameter]):
            values = values.with_scenario(replace(outcome.saved, pin=values.scenario.pin))
            if any(is_mechanism(each.file.content) for each in brought.files):
                values = values.set(DESIGN, OWN)
        return super().settled(values, outcome)


class _Groups(Destination):
    def in_use(self, values: Values) -> str:
        return values[GROUPS]

    def put(self, values: Values, result: str) -> Values:
        return values.set(GROUPS, result)

    def are_same(self, one: str, other: str) -> bool:
        return one == other

    def owns(self, upload: Upload) -> bool:
        return any(file.holds == "many" for file in upload.files)


PAIR: Destination = _Pair(UPLOAD, work_out_pair)
GROUPS_TABLE: Destination = _Groups(TABLE, work_out_groups)

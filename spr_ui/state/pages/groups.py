"""The parameters of /groups."""

from spr_core.datasets.election import PARTIES
from spr_core.support.errors import InputError
from spr_ui.state.groups_text import read_groups, write_groups
from spr_ui.state.parameters import Parameter, handle, option

_PAGE = ("groups",)


class _Table(Parameter[str]):
    def fault(self, text: str, error: InputError) -> str:
        return (
            f"The link's parameter “{self.name}” is damaged. {error} This page uses the example "
            "instead."
        )


GROUPS = _Table("groups", write_groups(PARTIES), lambda x: write_groups(read_groups(x)), _PAGE)
GOAL = option("goal", "worst-pair", ("worst-pair", "information"), _PAGE)
ERROR = option("error", "5", ("10", "5", "1", "0.1"), _PAGE)
TABLE = handle("table", _PAGE)

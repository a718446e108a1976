"""The scenarios that a site solves ahead of time."""

from itertools import product

from spr_core.datasets.examples import EXAMPLES
from spr_core.objectives.catalogue import parse_objective

_OBJECTIVES = ("kl", "hellinger", "tv", "chi2", "js", "renyi:2")
# For each link parameter, the title of each value. The first value is the default.
CHOICES = {
    "example": {name: example.short for name, example in EXAMPLES.items()},
    "f": {name: parse_objective(name).title for name in _OBJECTIVES},
    "ell": {"": "no limit", "2": "2", "3": "3", "4": "4"},
}


def chosen_links() -> list[dict[str, str]]:
    """Return the link of each combination of choices, the default first."""
    return [dict(zip(CHOICES, values, strict=True)) for values in product(*CHOICES.values())]

"""Optimal locally private mechanisms for telling two distributions apart.

The names listed here are the public interface. Submodules may change between releases. Each name
loads its module when it is first used, so `solve` brings in no reader, pandas or SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # type checkers and editors read these, and `_NAMES` repeats them for Python
    from spr_core.compare.auditing import Audit, audit
    from spr_core.compare.baselines import baseline_curve, no_privacy_value
    from spr_core.compare.leakage import Leakage, leakage
    from spr_core.compare.linear_program import linear_program_value
    from spr_core.datasets.examples import example
    from spr_core.design.breakpoints import breakpoints
    from spr_core.design.mechanism import Mechanism
    from spr_core.design.reference import solve_reference
    from spr_core.design.region import JointRange, joint_range
    from spr_core.design.solver import solve, utility_curve
    from spr_core.inference.decision import Decision, decide
    from spr_core.inference.power import sample_size
    from spr_core.inference.sequential import SequentialDecision, decide_in_sequence
    from spr_core.inference.share import ShareEstimate, estimate_share, estimate_shares
    from spr_core.inference.study_size import study_size
    from spr_core.inference.two_sample import Comparison, compare_groups
    from spr_core.many.set_mechanism import SetMechanism
    from spr_core.many.set_solver import solve_many
    from spr_core.model.hypotheses import Hypotheses
    from spr_core.reading.adjust import put_in_bins, smooth
    from spr_core.reading.entry_points import read_distribution, read_hypotheses
    from spr_core.saving.device import device_program
    from spr_core.saving.files import load_mechanism, load_scenario, save_mechanism, save_scenario
    from spr_core.saving.scenario import Scenario
    from spr_core.studies.least_size import sample_size_bound
    from spr_core.studies.study import Study, plan
    from spr_core.support.errors import InputError, TimeLimitError

__version__ = "0.4.0"

__all__ = [
    "Audit",
    "Comparison",
    "Decision",
    "Hypotheses",
    "InputError",
    "JointRange",
    "Leakage",
    "Mechanism",
    "Scenario",
    "SequentialDecision",
    "SetMechanism",
    "ShareEstimate",
    "Study",
    "TimeLimitError",
    "audit",
    "baseline_curve",
    "breakpoints",
    "compare_groups",
    "decide",
    "decide_in_sequence",
    "device_program",
    "estimate_share",
    "estimate_shares",
    "example",
    "joint_range",
    "leakage",
    "linear_program_value",
    "load_mechanism",
    "load_scenario",
    "no_privacy_value",
    "plan",
    "put_in_bins",
    "read_distribution",
    "read_hypotheses",
    "sample_size",
    "sample_size_bound",
    "save_mechanism",
    "save_scenario",
    "smooth",
    "solve",
    "solve_many",
    "solve_reference",
    "study_size",
    "utility_curve",
]

_NAMES = {
    "compare.auditing": ("Audit", "audit"),
    "compare.baselines": ("baseline_curve", "no_privacy_value"),
    "compare.leakage": ("Leakage", "leakage"),
    "compare.linear_program": ("linear_program_value",),
    "datasets.examples": ("example",),
    "design.breakpoints": ("breakpoints",),
    "design.mechanism": ("Mechanism",),
    "design.reference": ("solve_reference",),
    "design.region": ("JointRange", "joint_range"),
    "design.solver": ("solve", "utility_curve"),
    "inference.decision": ("Decision", "decide"),
    "inference.power": ("sample_size",),
    "inference.sequential": ("SequentialDecision", "decide_in_sequence"),
    "inference.share": ("ShareEstimate", "estimate_share", "estimate_shares"),
    "inference.study_size": ("study_size",),
    "inference.two_sample": ("Comparison", "compare_groups"),
    "many.set_mechanism": ("SetMechanism",),
    "many.set_solver": ("solve_many",),
    "model.hypotheses": ("Hypotheses",),
    "reading.adjust": ("put_in_bins", "smooth"),
    "reading.entry_points": ("read_distribution", "read_hypotheses"),
    "saving.device": ("device_program",),
    "saving.files": ("load_mechanism", "load_scenario", "save_mechanism", "save_scenario"),
    "saving.scenario": ("Scenario",),
    "studies.least_size": ("sample_size_bound",),
    "studies.study": ("Study", "plan"),
    "support.errors": ("InputError", "TimeLimitError"),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

if not TYPE_CHECKING:  # which would then take any misspelt name for a real one

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""Optimal locally private mechanisms for telling two distributions apart.

The names listed here are the public interface. Submodules may change between releases.
"""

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

__version__ = "0.3.0"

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

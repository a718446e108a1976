"""Optimal locally private mechanisms for telling two distributions apart.

The names listed here are the public interface. Submodules may change between releases.
"""

from spr_core.compare.auditing import Audit, audit
from spr_core.compare.baselines import baseline_curve, no_privacy_value
from spr_core.compare.linear_program import linear_program_value
from spr_core.design.mechanism import Mechanism
from spr_core.design.reference import solve_reference
from spr_core.design.region import JointRange, joint_range
from spr_core.design.solver import solve, utility_curve
from spr_core.inference.power import sample_size
from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.files import read_hypotheses
from spr_core.support.errors import InputError

__all__ = [
    "Audit",
    "Hypotheses",
    "InputError",
    "JointRange",
    "Mechanism",
    "audit",
    "baseline_curve",
    "joint_range",
    "linear_program_value",
    "no_privacy_value",
    "read_hypotheses",
    "sample_size",
    "solve",
    "solve_reference",
    "utility_curve",
]

"""Optimal locally private mechanisms for telling two distributions apart.

The names listed here are the public interface. Submodules may change between releases.
"""

from spr_core.auditing import Audit, audit
from spr_core.baselines import baseline_curve, no_privacy_value
from spr_core.errors import InputError
from spr_core.hypotheses import Hypotheses
from spr_core.linear_program import linear_program_value
from spr_core.mechanism import Mechanism
from spr_core.reading.files import read_hypotheses
from spr_core.reference import solve_reference
from spr_core.region import JointRange, joint_range
from spr_core.solver import solve, utility_curve
from spr_core.testing.power import sample_size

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

"""The small calculations behind the lesson."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.model.alphabet import Alphabet
from spr_core.objectives.divergences import Divergence, HockeyStick
from spr_core.objectives.dynamic_program import ValueTable, block_scores, fill_table
from spr_core.paper.known import grouped_response
from spr_core.support.arrays import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Survey:
    """A yes-or-no survey with Warner's randomized response (1965)."""

    truths: Flags
    reports: Flags
    honesty: float

    @property
    def estimate(self) -> float:
        """The rate of true yeses that the reports point to."""
        return (float(self.reports.mean()) - (1 - self.honesty)) / (2 * self.honesty - 1)

    @property
    def error(self) -> float:
        """The standard error that the coins add to the estimate."""
        return math.sqrt(self.honesty * (1 - self.honesty) / len(self.reports)) / (
            2 * self.honesty - 1
        )


def warner_survey(truths: Flags, honesty: float, seed: int) -> Survey:
    """Have each person tell the truth with chance `honesty`, above ½, or else the opposite."""
    return Survey(
        truths, truths ^ (np.random.default_rng(seed).random(len(truths)) >= honesty), honesty
    )


def belief_after(prior: Floats, log_odds: float) -> Floats:
    """Return a belief after evidence that multiplies its odds by e^log_odds."""
    return prior / (prior + (1 - prior) * math.exp(-log_odds))


def threshold_errors(alphabet: Alphabet, cut: int) -> tuple[float, float]:
    """Return the chances of error under P0 and P1, if answers from this rank up say “P0”."""
    first, second, _ = (part[alphabet.order] for part in alphabet.masses)
    return float(first[:cut].sum()), float(second[cut:].sum())


def evidence_path(alphabet: Alphabet, people: int, seed: int) -> Floats:
    """Return the running sum of log(P0/P1) over answers that are drawn from P0."""
    first, second, _ = alphabet.masses
    answers = np.random.default_rng(seed).choice(alphabet.symbols, people, p=first)
    return np.append(0, np.log(first[answers] / second[answers]).cumsum())


def grouping_value(
    alphabet: Alphabet, block_of: Indices, epsilon: float, divergence: Divergence
) -> float:
    """Measure randomized response on any grouping of the answers, contiguous or not."""
    return divergence.measure(alphabet.masses.through(grouped_response(block_of, epsilon)))


def algorithm_table(alphabet: Alphabet, epsilon: float, divergence: Divergence) -> ValueTable:
    """Run Algorithm 1 with no budget."""
    expm1_eps = math.expm1(epsilon)
    return fill_table(block_scores(alphabet, expm1_eps, divergence), expm1_eps)


def hockey_stick_optimum(alphabet: Alphabet, epsilon: float, gamma: float) -> float:
    """Return the paper's closed form for the best hockey-stick divergence."""
    plain = HockeyStick(gamma).measure(alphabet.masses)
    return max(math.tanh(epsilon / 2) * plain - (gamma - 1) / (math.exp(epsilon) + 1), 0.0)

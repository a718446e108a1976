"""The calculations behind the lesson: surveys, groupings, and Algorithm 1 by hand.

Links name the simulations by their seeds. So those draw from `RandomState`, whose stream NumPy
promises never to change.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.model.alphabet import Alphabet, Masses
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
        return coin_error(self.honesty, len(self.reports))


def coin_error(honesty: float, people: int) -> float:
    """Return the standard error of Warner's estimate of the share among those who were asked."""
    return math.sqrt(honesty * (1 - honesty) / people) / (2 * honesty - 1)


def standard_errors(epsilon: float, people: int) -> tuple[float, float]:
    """Return what randomized response, and Laplace noise on the count, add to a share's error."""
    local = 1 / (2 * math.sinh(epsilon / 2) * math.sqrt(people))
    return local, math.sqrt(2) / (people * epsilon)


def majority_is_true(epsilon: float, reports: int) -> float:
    """Return the probability that most of an odd number of yes-or-no reports are true."""
    odds = math.exp(-epsilon)  # of a lie
    minorities = (math.comb(reports, lies) * odds**lies for lies in range(reports // 2 + 1))
    return min(math.fsum(minorities) / (1 + odds) ** reports, 1.0)


def count_groupings(answers: int) -> int:
    """Return the number of ways to group answers into blocks, which is Bell's number."""
    counts = [1]
    for size in range(answers):
        counts.append(sum(math.comb(size, rest) * counts[rest] for rest in range(size + 1)))
    return counts[-1]


def answers_to_confuse(blocks: Sequence[Indices], shares: Floats) -> tuple[int, int]:
    """Return two answers, the commoner first. They share a block, if any two answers do."""
    shared = [block for block in blocks if len(block) > 1] or [np.concatenate(blocks)]
    block = max(shared, key=lambda answers: shares[answers].max())
    first, second = block[np.argsort(-shares[block])[:2]].tolist()
    return first, second


def warner_surveys(count: int, people: int, yeses: int, honesty: float, seed: int) -> list[Survey]:
    """Survey many crowds, in each of which so many people's true answer is yes.

    Each person tells the truth with chance `honesty`, above ½, and otherwise says the opposite.
    """
    seats, coins = np.random.RandomState(seed).random_sample((2, count, people))
    truths = seats.argsort(axis=1) < yeses
    reports = truths ^ (coins >= honesty)
    return [Survey(*crowd, honesty) for crowd in zip(truths, reports, strict=True)]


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
    answers = np.random.RandomState(seed).choice(alphabet.symbols, people, p=first)
    return np.append(0, np.log(first[answers] / second[answers]).cumsum())


def grouping_value(
    alphabet: Alphabet, block_of: Indices, epsilon: float, divergence: Divergence
) -> float:
    """Measure randomized response on any grouping of the answers, contiguous or not."""
    return divergence.measure(alphabet.masses.through(grouped_response(block_of, epsilon)))


def first_gap(alphabet: Alphabet, block_of: Indices) -> tuple[int, int] | None:
    """Return a block and a symbol that it skips in the order of the ratio, if there is one."""
    ranked = block_of[alphabet.order]
    for rank in range(1, len(ranked) - 1):
        if ranked[rank] != ranked[rank - 1] and ranked[rank - 1] in ranked[rank + 1 :]:
            return int(ranked[rank - 1]), int(alphabet.order[rank])
    return None


def _kl_scores(alphabet: Alphabet, masses: Callable[[Masses], Masses]) -> Floats:
    """Score each run of classes by u·ln(u/v), as `ValueTable.scores` lays them out."""
    size = alphabet.classes + 1
    starts, ends = np.triu_indices(size, 1)
    _, v, gap = columns = masses(alphabet.between(starts, ends))
    scores = np.full((size, size), -np.inf)
    scores[starts, ends] = columns.first * np.log1p(gap / v)
    scores[0, -1] = 0.0  # the whole alphabet, which rounding would give a gap
    return scores


def paper_table(alphabet: Alphabet, epsilon: float) -> ValueTable:
    """Run Algorithm 1 for KL with the paper's own score, u·ln(u/v), which a reader can check.

    The solver subtracts u − v from each score to keep its digits. That changes no whole
    partition's total, but it does change the other cells of the table.
    """
    expm1_eps = math.expm1(epsilon)
    return fill_table(_kl_scores(alphabet, lambda masses: masses.lifted(expm1_eps)), expm1_eps)


def kl_without_lies(alphabet: Alphabet) -> Floats:
    """Return the most KL that 1, 2, 3, … blocks keep, if all report their own. No mass may be 0."""
    return fill_table(_kl_scores(alphabet, lambda masses: masses), 0).totals[:, -1]


def algorithm_table(alphabet: Alphabet, epsilon: float, divergence: Divergence) -> ValueTable:
    """Run Algorithm 1 with no limit on the outputs."""
    expm1_eps = math.expm1(epsilon)
    return fill_table(block_scores(alphabet, expm1_eps, divergence), expm1_eps)


def hockey_stick_optimum(alphabet: Alphabet, epsilon: float, gamma: float) -> float:
    """Return the paper's closed form for the best hockey-stick divergence."""
    plain = HockeyStick(gamma).measure(alphabet.masses)
    return max(math.tanh(epsilon / 2) * plain - (gamma - 1) / (math.exp(epsilon) + 1), 0.0)


def hockey_stick_start(alphabet: Alphabet, gamma: float) -> float:
    """Return the ε up to which every mechanism scores 0. It is infinite if no ratio passes γ."""
    plain = HockeyStick(gamma).measure(alphabet.masses)
    return math.log1p((gamma - 1) / plain) if plain > 1e-12 else math.inf


def telling_gamma(alphabet: Alphabet, epsilon: float) -> float:
    """Return the largest γ, in tenths up to 2, whose optimum is well above 0 at this ε."""
    gammas = (tenths / 10 for tenths in range(20, 9, -1))
    return next(gamma for gamma in gammas if hockey_stick_start(alphabet, gamma) <= 0.75 * epsilon)

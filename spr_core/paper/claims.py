"""What the paper states of its experiments, held against what comes out here.

Every figure in this file is from the text of Ghazi, Nasser, Calmon and Issa (2026). The paper
prints no table of its sweep.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spr_core.paper.experiments import DirichletSweep, sweep_epsilons

PAPER_SWEEP = 100, 0, "kl"  # trials, seed and objective
PAPER_PANELS = {0.4: (0.00147, 4), 2.0: (0.01675, 6), 5.0: (0.26336, 10)}  # kept, and corners
PAPER_GAP, PAPER_SECONDS = 6.1e-14, 17.8
PAPER_PLATEAUS = {6: 0.72, 100: 0.56}  # of the binary mechanism, by k


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, what was computed here, and whether the two agree."""

    stated: str
    found: str
    verdict: str


def sweep_claims(symbols: int, found: DirichletSweep) -> list[Claim]:
    """Check each statement about the paper's sweep at this k, which needs every ε up to 10."""
    if symbols not in PAPER_PLATEAUS or sweep_epsilons()[-1] < 10:
        return []
    plateau, level = PAPER_PLATEAUS[symbols], float(found.means[1, -1])
    return [
        Claim(
            f"At k = {symbols}, the binary mechanism levels off near {plateau:.0%}.",
            f"{level:.1%} at ε = 10",
            "Yes" if abs(level - plateau) <= 0.005 else "No",
        ),
        *_response_claims(symbols, found),
    ]


def _response_claims(symbols: int, found: DirichletSweep) -> Iterator[Claim]:
    ratio = dict(zip(sweep_epsilons().tolist(), found.of_optimum[1].tolist(), strict=True))
    behind = np.flatnonzero(found.of_optimum[1] < 0.95)
    caught = float(np.append(sweep_epsilons(), np.inf)[behind.max(initial=-1) + 1])
    within = f"within 5% from ε = {caught:g}" if caught < np.inf else "never within 5%"
    if symbols == 100:
        # "Only once" is a necessary condition, so catching up later does not make it false.
        yield Claim(
            "At k = 100, k-ary RR catches up only above ε ≈ ln 99 = 4.6.",
            f"{ratio[4.6]:.0%} of the optimum there; {within}",
            "No"
            if not 4.1 <= caught < np.inf
            else "Yes"
            if caught <= 5.1
            else "Yes, but only from a larger ε",
        )
        return
    yield Claim(
        "At k = 6 and ε = 0.5, k-ary RR keeps under 25% of the optimum.",
        f"{ratio[0.5]:.0%}",
        "Yes" if ratio[0.5] < 0.25 else "No",
    )
    yield Claim(
        "At k = 6, k-ary RR is within 5% of the optimum by ε ≈ 4.",
        f"{1 - ratio[4]:.0%} short there; {within}",
        "Yes" if caught <= 4 else "Nearly: from a slightly larger ε" if caught <= 4.5 else "No",
    )
    yield Claim(
        "At k = 6, k-ary RR has caught up by ε ≈ 6.",
        f"{1 - ratio[6]:.1%} short there",
        "Yes" if ratio[6] >= 0.99 else "No",
    )

"""Time two things in one run, and hold their ratio against a bound."""

import time
from collections.abc import Callable
from dataclasses import dataclass


def two_digits(value: float) -> str:
    """Round a figure to the digits that timing noise supports."""
    return f"{float(f'{value:.2g}'):,g}"


@dataclass(frozen=True)
class Result:
    """A measured figure, and the bound that it must keep."""

    work: str
    figure: float
    detail: str
    at_least: float = float("-inf")
    at_most: float = float("inf")

    @property
    def holds(self) -> bool:
        """Whether the figure is within its bound."""
        return self.at_least <= self.figure <= self.at_most

    def __str__(self) -> str:
        bounds = {"≥": self.at_least, "≤": self.at_most}
        target = ", ".join(f"{s} {b:,g}" for s, b in bounds.items() if abs(b) != float("inf"))
        figure = two_digits(self.figure) + ("" if self.holds else " PAST ITS BOUND")
        return f"| {self.work} | {figure} | {target or 'none'} | {self.detail} |"


def best_times(*tasks: Callable[[], object], rounds: int = 5) -> list[float]:
    """Return each task's best time. They take turns, so that a slow spell hits them all."""
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for at, task in enumerate(tasks):
            started = time.perf_counter()
            task()
            best[at] = min(best[at], time.perf_counter() - started)
    return best


def ratio(
    work: str,
    top: Callable[[], object],
    bottom: Callable[[], object],
    rounds: int = 5,
    **bound: float,
) -> Result:
    """Return the time of one task over that of another."""
    over, under = best_times(top, bottom, rounds=rounds)
    return Result(
        work, over / under, f"{two_digits(over * 1e3)} ms / {two_digits(under * 1e3)} ms", **bound
    )

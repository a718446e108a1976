"""The speed and memory of spr_core. Pairs are Dirichlet(1), and the objective is KL."""

import json
import os
import subprocess
import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial
from tempfile import TemporaryDirectory

import numpy as np
from scipy import stats

from benchmarks.serving import ROOT
from benchmarks.timing import Result, best_times, ratio
from spr_core import breakpoints, sample_size, solve, solve_many, solve_reference, utility_curve
from spr_core.design.warm_up import compile_kernel
from spr_core.paper.experiments import dirichlet_pairs, sweep_epsilons
from spr_core.support.arrays import Floats

_SETTINGS = ((0.1, None), (1, None), (5, None), (20, 10), (20, 500), (20, None), (50, None))
_PEAK = """
import numpy, spr_core
pair = numpy.random.default_rng(0).dirichlet(numpy.ones(10**6), 2)
for epsilon, budget in {}:
    spr_core.solve(*pair, epsilon, "kl", budget)
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024 / 1e6)
"""


def _pair(symbols: int) -> Floats:
    return np.asarray(dirichlet_pairs(symbols, 1, 0)[0])


def start() -> Iterator[Result]:
    """A first small solve in a new process, with nothing compiled and with everything compiled."""
    first = "import spr_core; spr_core.solve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], 2)"

    def run(code: str, cache: str) -> None:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, check=True)

    def fresh() -> None:
        with TemporaryDirectory() as empty:
            run(first, empty)

    with TemporaryDirectory() as filled:
        run("from spr_core.design.warm_up import compile_kernel; compile_kernel()", filled)
        work = "a first solve of five answers, with the import: fresh install / later"
        yield ratio(work, fresh, partial(run, first, filled), at_most=2)
        work = "the import and a first solve / the import of NumPy alone"
        light, bare = partial(run, first, filled), partial(run, "import numpy", filled)
        yield ratio(work, light, bare, at_most=3)


def search() -> Iterator[Result]:
    """The fast search against Algorithm 1, against compiled C++, and against itself."""
    import kmeans1d  # noqa: PLC0415 (needed here alone)

    p0, p1 = _pair(1_000)
    compile_kernel()
    # A task this short runs ten times a turn, or it would be timed with a cold cache.
    slow, fast = best_times(
        lambda: solve_reference(p0, p1, 5), lambda: [solve(p0, p1, 5) for _ in range(10)], rounds=3
    )
    yield Result(
        "Algorithm 1 / fast search, k = 1,000, ε = 5",
        slow / fast * 10,
        f"{slow * 1e3:,.0f} ms / {fast * 100:.2f} ms",
        at_least=1_000,
    )
    pairs = dirichlet_pairs(100, 100, 0)
    yield ratio(
        "Algorithm 1 / fast search, the paper's sweep",
        lambda: [solve_reference(a, b, x) for a, b in pairs for x in sweep_epsilons().tolist()],
        lambda: [utility_curve(a, b, sweep_epsilons()) for a, b in pairs],
        rounds=1,
        at_least=30,
    )
    for epsilon in (1, 5, 10, 20):
        tasks = (partial(solve, p0, p1, epsilon, name) for name in ("chernoff", "kl"))
        yield ratio(
            f"Chernoff / KL, k = 1,000, ε = {epsilon}", next(tasks), next(tasks), 20, at_most=60
        )
    small, large, numbers = (
        _pair(100_000),
        _pair(1_000_000),
        np.random.default_rng(0).random(100_000),
    )
    work = "fast search / kmeans1d, k = 100,000, ε = 20, ℓ = 10"
    yield ratio(
        work,
        partial(solve, small[0], small[1], 20, "kl", 10),
        partial(kmeans1d.cluster, numbers, 10),
        at_most=1.5,
    )
    for eps, budget in _SETTINGS:
        tasks = (partial(solve, a, b, eps, "kl", budget) for a, b in (large, small))
        yield ratio(
            f"k = 1,000,000 / k = 100,000, ε = {eps}, ℓ = {budget or 'any'}",
            next(tasks),
            next(tasks),
            7,
            # At ε = 50 nearly each of 100,000 answers is a block, the kernel's quickest case.
            at_most=18 if eps == 50 else 15,
        )
    for eps in (0.1, 5, 20):
        yield ratio(
            f"an uncertainty η of 0.001 / none, k = 100,000, ε = {eps}",
            partial(solve, small[0], small[1], eps, tolerance=0.001),
            partial(solve, small[0], small[1], eps),
            15,
            at_most=1.5,
        )
    program = _PEAK.format((*_SETTINGS, (50, 500_000)))
    peak = float(subprocess.check_output([sys.executable, "-c", program], cwd=ROOT))
    yield Result(
        "peak memory in MB, k = 1,000,000",
        peak,
        "the whole process, at all those settings",
        at_most=600,
    )


def distributions() -> Iterator[Result]:
    """Designs for SciPy distributions, from the first quantile to the mechanism."""
    compile_kernel()
    tasks = []
    for line in (ROOT / "tests" / "cases" / "continuous.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        p0, p1 = (getattr(stats, name)(*rest) for name, *rest in (case["p0"], case["p1"]))
        settings = case["epsilon"], case["objective"], case["max_outputs"]
        tasks.append(partial(solve, p0, p1, *settings))
    seconds = best_times(*tasks, rounds=3)
    detail = f"the slowest of {len(tasks)} cases; median {np.median(seconds):.2f} s"
    yield Result("seconds to solve a continuous pair", max(seconds), detail, at_most=1)


def running() -> Iterator[Result]:
    """Several hypotheses, breakpoints, privatizing and sizes, whose targets are in seconds."""
    for answers_count, count, most in ((7, 3, 0.1), (20, 4, 5), (20, 12, 20)):
        rows = np.random.default_rng(0).dirichlet(np.ones(answers_count), count)
        seconds, two = best_times(
            partial(solve_many, rows, 1), partial(solve_many, rows[:2], 1), rounds=2
        )
        work = f"seconds for solve_many, {answers_count} answers, {count} hypotheses"
        yield Result(work, seconds, f"{seconds / two:.1f} × two hypotheses", at_most=most)
    compile_kernel()
    p0, p1 = _pair(200)
    seconds, curve = best_times(
        partial(breakpoints, p0, p1), partial(utility_curve, p0, p1, np.linspace(0, 10, 101))
    )
    detail = f"{len(breakpoints(p0, p1))} of them; {seconds / curve:.0f} × a curve of 101 points"
    yield Result("seconds for breakpoints, k = 200", seconds, detail, at_most=0.5)
    p0, p1 = _pair(100_000)
    best, answers = solve(p0, p1, 10), np.random.default_rng(0).integers(0, 100_000, 10**6)
    seconds, draw = best_times(
        lambda: best.privatize(answers), lambda: np.random.default_rng(0).random(10**6)
    )
    tracemalloc.start()
    best.privatize(answers)
    detail = (
        f"{seconds / draw:.0f} × a million uniform draws; "
        f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB at most"
    )
    tracemalloc.stop()
    yield Result("seconds to privatize a million answers, k = 100,000", seconds, detail, at_most=1)
    for outputs in (2, 10, 100_000):
        m0, noise = _pair(outputs)[0], np.random.default_rng(1).normal(size=outputs)
        noise -= m0 @ noise
        m1 = m0 * (1 + noise * 2.487 / np.sqrt(1e9 * m0 @ noise**2))
        (seconds,) = best_times(partial(sample_size, m0, m1), rounds=3)
        yield Result(
            f"seconds for sample_size, {outputs:,} outputs",
            seconds,
            f"n = {sample_size(m0, m1):,}",
            at_most=1,
        )

"""The warning that an optimum from counts is largely sampling noise."""

from spr_core.objectives.catalogue import parse_objective
from spr_core.reading.counting.measurements import needs_bins
from spr_core.studies.bootstrap import chance_optima, sampled_counts
from spr_ui.pictures.results import Results
from spr_ui.text import exact, number

# Under KL, noise and a real difference roughly add up, so that a share of the optimum means
# something. Under total variation they do not. So KL is the judge, whatever the objective.
_KL, _MUCH = parse_objective("kl"), 1 / 3
# With few answers a deal is cheap and its optimum varies widely. With many, one deal is typical.
_MAX_DEALS, _MAX_WORK = 40, 2_000


def chance_warning(results: Results) -> str:
    """Return the warning as plain text, or "" if chance explains little of the optimum."""
    scenario, pair = results.scenario, results.pair
    counts = None if scenario.data.recipe else sampled_counts(pair)
    if counts is None:
        return ""
    settings = scenario.epsilon, _KL, scenario.budget
    deals = min(1 + _MAX_WORK // len(pair.labels), _MAX_DEALS)
    value = results.design(_KL, scenario.budget).value
    by_chance = results.once(
        ("chance", *settings),
        lambda _: float(chance_optima(pair, *settings, deals, scenario.tolerance).mean()),
        len(pair.labels),
        "Checking how much of the optimum is chance…",
    )
    if not 0 < _MUCH * value < by_chance:
        return ""
    remedy = "Merge rare answers"
    if pair.axis or needs_bins(pair):
        remedy = "Put the numbers into fewer bins"
    return (
        f"Chance may explain much of this optimum. At ε = {exact(scenario.epsilon)}, the best KL "
        f"divergence is {number(value)} nats, but splitting the same people into two groups at "
        f"random gives about {number(by_chance, 2)}. {remedy}, or collect more data."
    )

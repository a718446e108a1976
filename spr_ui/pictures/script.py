"""A Python script that reproduces a result."""

import json

from spr_ui.state.app_scenario import AppScenario

_INLINE = 2_000


def reproduction_script(scenario: AppScenario) -> str:
    """Write the script. Users' text enters only through `ascii`, which makes it a literal."""
    pair = scenario.pair
    if len(pair.labels) <= _INLINE:
        data = (
            f"labels = {list(pair.labels)!a}\np0 = {pair.weights0.tolist()!a}\n"
            f"p1 = {pair.weights1.tolist()!a}"
        )
    else:  # long lists of literals take Python far more time and memory than JSON does
        data = "\n".join(
            f"{name} = json.loads({json.dumps(values)!a})"
            for name, values in (
                ("labels", list(pair.labels)),
                ("p0", pair.weights0.tolist()),
                ("p1", pair.weights1.tolist()),
            )
        )
        data = f"import json\n\n{data}"
    return f'''"""Find the optimal locally private mechanism. Needs the spr-dashboard package."""

from spr_core import solve

{data}

best = solve(
    p0,
    p1,
    epsilon={scenario.epsilon!a},
    objective={str(scenario.objective)!a},
    max_outputs={scenario.budget!a},
    tolerance={scenario.tolerance!a},
)
print("optimum:", best.value)
for number, block in enumerate(best.blocks, 1):
    print(f"block {{number}}:", ascii([labels[symbol] for symbol in block]))
'''

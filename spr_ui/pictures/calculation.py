"""The formulas behind the figures, with this scenario's numbers in them."""

import math

from spr_ui.pictures.parts import Part, Table, Text
from spr_ui.pictures.results import Results
from spr_ui.text import block_words, latex, markdown, number

_MAX_ROWS = 12
# An objective that is not listed is shown by its name alone.
_FORMULAS = {
    "kl": r"\sum M_0 \ln\frac{M_0}{M_1}",
    "reverse-kl": r"\sum M_1 \ln\frac{M_1}{M_0}",
    "hellinger": r"1 - \sum \sqrt{M_0 M_1}",
    "chi2": r"\sum \frac{(M_0 - M_1)^2}{M_1}",
    "js": r"\tfrac12 \sum M_0 \ln\frac{2 M_0}{M_0 + M_1} + M_1 \ln\frac{2 M_1}{M_0 + M_1}",
    "renyi": r"\frac{1}{\alpha - 1} \ln \sum M_0^\alpha M_1^{1 - \alpha}",
    "tv": r"\tfrac12 \sum |M_0 - M_1|",
    "hockey-stick": r"\sum \max(M_0 - \gamma M_1, 0)",
    "lr": r"\lVert M_0 - M_1 \rVert_r",
    "chernoff": r"\max_\alpha \, -\ln \sum M_0^\alpha M_1^{1 - \alpha}",
    "fisher": r"\sum \frac{(M_1 - M_0)^2}{(1 - \theta) M_0 + \theta M_1}",
    "f": r"\sum M_1 f(M_0 / M_1) - f(1)",
}


def _formula(source: str) -> Text:
    return Text(f"$$\n{source}\n$$")


def _blocks_table(results: Results) -> list[Part]:
    best, (first, second, _) = results.best, results.alphabet.masses
    shown = best.blocks[:_MAX_ROWS]
    columns = {
        "P₀": [first[block].sum() for block in shown],
        "P₁": [second[block].sum() for block in shown],
        "M₀": best.m0[:_MAX_ROWS].tolist(),
        "M₁": best.m1[:_MAX_ROWS].tolist(),
    }
    names = [f"{n}: {block_words(results.pair, b, 14)}" for n, b in enumerate(shown, 1)]
    parts: list[Part] = [
        Table({"Block": names} | {k: list(map(number, v)) for k, v in columns.items()})
    ]
    if best.outputs > _MAX_ROWS:
        parts.append(Text(f"These are the first {_MAX_ROWS} of {best.outputs:,} blocks.", True))
    if best.tolerance:
        parts.append(Text("P₀ and P₁ here are the worst case within the uncertainty η.", True))
    return parts


def calculation_parts(results: Results) -> list[Part]:
    """Return the steps from the blocks to the optimum."""
    best, objective = results.best, results.scenario.objective
    odds = latex(math.exp(best.epsilon))
    between = "between M₀ and M₁, the distributions of a report under P₀ and P₁,"
    formula = _FORMULAS.get("kl" if str(objective) == "renyi:1" else objective.name)
    return [
        Text(
            f"The number of blocks is $s = {best.outputs}$. Each person reports the block that "
            "holds their answer with probability"
        ),
        _formula(
            rf"\frac{{e^\varepsilon}}{{e^\varepsilon + s - 1}} = "
            rf"\frac{{{odds}}}{{{odds} + {best.outputs - 1}}} = {latex(best.truth_probability)}"
        ),
        Text(
            "If a true answer falls in a block with probability $P$, then a report names that "
            "block with probability"
        ),
        _formula(r"M = \frac{1 + (e^\varepsilon - 1) P}{e^\varepsilon + s - 1}"),
        *_blocks_table(results),
        Text(markdown(f"The {objective.title} {between} is")),
        _formula(" = ".join(filter(None, (formula, latex(best.value))))),
    ]

"""The built-in examples. Links name them, so their keys and numbers never change."""

from dataclasses import dataclass

from spr_core.model.hypotheses import Hypotheses, make_hypotheses


@dataclass(frozen=True)
class Example:
    """Hypotheses with a title, and credit to the people who made the data."""

    title: str
    credit: str
    hypotheses: Hypotheses


EXAMPLES = {
    "paper": Example(
        "The paper's example",
        "Ghazi, Nasser, Calmon and Issa (2026), “Sort, Partition, Randomize”.",
        make_hypotheses([0.04, 0.09, 0.22, 0.47, 0.18], [0.25, 0.49, 0.13, 0.10, 0.03]),
    ),
    "drinking": Example(
        "Weekend drinking: girls or boys?",
        "Cortez and Silva (2008), Student Performance, UCI Machine Learning Repository; CC BY 4.0.",
        make_hypotheses(
            [94, 51, 45, 14, 4],
            [57, 34, 35, 37, 24],
            ["very low", "low", "medium", "high", "very high"],
            ("girls", "boys"),
        ),
    ),
    "party": Example(
        "Party: Clinton or Dole voters?",
        "American National Election Studies 1996, as shipped with statsmodels; public domain.",
        make_hypotheses(
            [197, 169, 101, 26, 24, 26, 8],
            [3, 11, 7, 11, 70, 124, 167],
            [
                *("strong Dem.", "weak Dem.", "leans Dem.", "independent"),
                *("leans Rep.", "weak Rep.", "strong Rep."),
            ],
            ("Clinton voters", "Dole voters"),
        ),
    ),
    "berkeley": Example(
        "Berkeley departments: men or women?",
        "Bickel, Hammel and O'Connell (1975), as shipped with R.",
        make_hypotheses(
            [825, 560, 325, 417, 191, 373],
            [108, 25, 593, 375, 393, 341],
            list("ABCDEF"),
            ("men", "women"),
        ),
    ),
}

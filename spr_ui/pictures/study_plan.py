"""Plan a study from a scenario and a question: its mechanism, its size and its protocol."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from spr_core.design.mechanism import Mechanism
from spr_core.model.alphabet import Masses
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.saving.device import report_header
from spr_core.studies.dice import DEVICES, Procedure, design_for_device
from spr_core.studies.planning import recommended, required_size
from spr_core.studies.protocol import COMPUTER, ONE_GROUP, StudyProtocol
from spr_core.studies.questions import (
    Analysis,
    OneSampleTest,
    ShareEstimation,
    TwoSampleTest,
    make_analysis,
)
from spr_core.studies.study import Study, check_informative
from spr_core.support.errors import InputError, counted
from spr_core.support.lazy import cached_property
from spr_ui.pictures.results import Results
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.link import query, write_link
from spr_ui.state.pages.test import (
    ALPHA,
    ALTERNATIVE,
    DESIGN,
    DEVICE,
    FISHER,
    MARGIN,
    OWN,
    POWER,
    QUESTION,
    SHARE,
    WORDING,
)
from spr_ui.state.parameters import Parameters
from spr_ui.state.values import Values
from spr_ui.text import clip, exact

# What respondents are asked when the scenario is a built-in example.
_WORDINGS = {
    "drinking": "How much alcohol do you drink at weekends?",
    "party": "Which party do you feel closest to?",
    "berkeley": "Which department did you apply to?",
}


@dataclass(frozen=True, eq=False)
class Design:
    """A mechanism, with its name in a link and its procedure if a device runs it."""

    name: str
    mechanism: Mechanism
    procedure: Procedure | None = None

    @cached_property
    def fingerprint(self) -> str:
        """The header of its reports."""
        return report_header(self.mechanism)


def epsilon_words(epsilon: float, procedure: Procedure | None = None) -> str:
    """Write “ε = 1”, or for a device “ε = ln 2 ≈ 0.6931”."""
    if procedure is None:
        return f"ε = {exact(epsilon)}"
    odds = procedure.odds
    return f"ε = ln{f' {odds}' if odds.denominator == 1 else f'({odds})'} ≈ {epsilon:.4g}"


def chosen_analysis(values: Values) -> Analysis[Any]:
    """Return the analysis that a link asks for. An `InputError` speaks in per cent, as it does."""
    alpha, power, share, margin = (values[each] / 100 for each in (ALPHA, POWER, SHARE, MARGIN))
    if values[QUESTION] != ShareEstimation.name and power <= alpha:
        raise InputError(
            f"The power, {exact(values[POWER])}\xa0%, must be above the significance level α, "
            f"{exact(values[ALPHA])}\xa0%: even a test that ignores the reports has that much."
        )
    return make_analysis(values[QUESTION], alpha, power, values[ALTERNATIVE], share, margin)


@dataclass(frozen=True)
class Plan:
    """What it takes to answer a question.

    Attributes:
        results: Those of the scenario, less its tolerance if the question has no use for one.
        analysis: The question and its rates.
        wanted: The link parameter `design`.
        device: The link parameter `device`.
        wording: The link parameter `wording`: the question as respondents read it.
    """

    results: Results
    analysis: Analysis[Any]
    wanted: str
    device: str = COMPUTER
    wording: str = ""

    def __post_init__(self) -> None:
        scenario = self.results.scenario
        if scenario.tolerance and not isinstance(self.analysis, OneSampleTest):
            object.__setattr__(self, "results", self.results.of(replace(scenario, tolerance=0.0)))

    @classmethod
    def of(cls, values: Values, results: Results) -> "Plan":
        """Return the plan that these values ask for, on the scenario of `results`."""
        wording = values[WORDING].strip()
        return cls(results, chosen_analysis(values), values[DESIGN], values[DEVICE], wording)

    def pinned(self, values: Values) -> Values:
        """Return the values for a link to this very mechanism, however it was chosen."""
        return values.with_scenario(self.scenario).set(DESIGN, self.design.name)

    @cached_property
    def objectives(self) -> dict[str, Objective]:
        """The objective of each design that this question may use, by its name in a link."""
        names = self.analysis.objectives if isinstance(self.analysis, OneSampleTest) else (FISHER,)
        tried = zip(names, map(parse_objective, self.analysis.objectives), strict=True)
        return dict(tried) | {OWN: self.results.scenario.objective}

    @property
    def cost(self) -> float:
        """The work of designing for every objective that is tried."""
        return sum(self.results.cost(goal) for name, goal in self.objectives.items() if name != OWN)

    def design_named(self, name: str) -> Design:
        """Return the optimum of one objective, as the device can run it if there is one."""
        results, goal, alphabet = self.results, self.objectives[name], self.results.alphabet
        epsilon, budget = results.scenario.epsilon, results.scenario.budget
        check_informative(alphabet, epsilon, budget)
        if self.device not in DEVICES:
            return Design(name, results.design(goal, budget))
        procedure = results.once(
            ("device", self.device, epsilon, goal, budget),
            lambda _: design_for_device(alphabet, epsilon, goal, budget, DEVICES[self.device])[1],
            5 * results.cost(goal),
            "Trying each way to use the device…",
        )
        return Design(name, results.design(goal, procedure.blocks, procedure.epsilon), procedure)

    @cached_property
    def design(self) -> Design:
        """The design that was asked for, or else the recommended one."""
        analysis, scenario = self.analysis, self.results.scenario
        if self.wanted in self.objectives:
            return self.design_named(self.wanted)
        if not isinstance(analysis, OneSampleTest):
            return self.design_named(FISHER)
        optima = [self.design_named(name).mechanism for name in analysis.objectives]
        name = self.results.once(
            ("recommended", scenario.epsilon, scenario.budget, self.device, analysis),
            lambda _: recommended(optima, analysis).objective,
            self.cost,
            "Comparing four mechanisms…",
        )
        return self.design_named(name)

    @property
    def mechanism(self) -> Mechanism:
        """What each answer goes through."""
        return self.design.mechanism

    @property
    def key(self) -> tuple[bytes, float, Analysis[Any]]:
        """What the study depends on, besides the hypotheses and the tolerance."""
        return self.mechanism.edges.tobytes(), self.mechanism.epsilon, self.analysis

    @property
    def scenario(self) -> AppScenario:
        """The scenario for a link. A device replaces its ε."""
        return replace(self.results.scenario, epsilon=self.mechanism.epsilon)

    def size_of(self, best: Mechanism) -> int | None:
        """Return what a mechanism needs. None means more than can be counted."""
        return self.results.once(
            ("size", best.edges.tobytes(), best.epsilon, self.analysis),
            lambda _: required_size(self.analysis, best.m0, best.m1),
            10 * best.outputs,
            "Computing the sample size…",
        )

    @cached_property
    def size(self) -> int:
        """The reports to collect, in each group."""
        if size := self.size_of(self.mechanism):
            return size
        raise InputError(
            "At this ε the reports differ so little between P₀ and P₁ that no study is big enough."
        )

    def power_or_margin(self, size: int) -> float:
        """Return the power with so many reports in each group, or for a share the margin."""
        study = Study(self.mechanism, self.analysis)
        return self.results.once(("power", self.key, size), lambda _: study.reach(size), 0, "")

    def unmerged(self, epsilon: float | None) -> Masses:
        """Return the reports of k-ary randomized response, or with no ε the answers themselves."""
        masses = self.results.alphabet.masses
        return masses if epsilon is None else masses.randomized(math.expm1(epsilon))

    def unmerged_size(self, epsilon: float | None) -> int | None:
        """Return what `unmerged` needs."""
        return self.results.once(
            ("unmerged", epsilon, self.analysis),
            lambda _: required_size(self.analysis, *self.unmerged(epsilon)[:2]),
            10 * self.results.alphabet.symbols,
            "Computing the sample sizes to compare with…",
        )

    @property
    def headline(self) -> str:
        """The answer in one sentence."""
        analysis, procedure = self.analysis, self.design.procedure
        setting = f"With {procedure.device.title}, at" if procedure else "At"
        purpose = " in each group" if isinstance(analysis, TwoSampleTest) else ""
        if isinstance(analysis, ShareEstimation):
            purpose = f" for ±{100 * analysis.margin:.10g} percentage points"
        epsilon = epsilon_words(self.mechanism.epsilon, procedure)
        return (
            f"{setting} {epsilon} you need {counted(self.size, 'report')}"
            f"{purpose} ({size_text(self.unmerged_size(None))} without privacy)."
        )

    @property
    def parameters(self) -> Parameters:
        """What a link needs besides the scenario. It names the design, however that was chosen."""
        parameters = {"question": self.analysis.name}
        for name, value in asdict(self.analysis).items():
            parameters[name] = value if isinstance(value, str) else f"{100 * value:.12g}"
        if self.device != COMPUTER:
            parameters["device"] = self.device
        if self.wording:
            parameters["wording"] = self.wording
        return parameters | {"design": self.design.name}

    @property
    def groups(self) -> tuple[str, ...]:
        """The names of the study's two groups, or one empty name."""
        if self.analysis.groups == 1:
            return ONE_GROUP
        names = self.results.pair.names
        first, second = (clip(name, 120) for name in names)
        is_named = names != DEFAULT_NAMES and first != second and first and second
        return (first, second) if is_named else ("Group 1", "Group 2")

    @cached_property
    def study(self) -> StudyProtocol:
        """The value from which the poll, the sheet, the programs and the report are made."""
        scenario, pair, groups = self.scenario, self.results.pair, self.groups
        wording, link = self.wording or usual_wording(scenario), write_link(scenario)
        return StudyProtocol(
            title=wording or scenario.data.title,
            labels=pair.labels,
            block_of=self.mechanism.block_of,
            epsilon=self.mechanism.epsilon,
            analysis=self.analysis,
            groups=groups,
            p0_group=groups[0] or None,
            hypotheses=pair,
            tolerance=scenario.tolerance,
            wording=wording,
            size=self.size_of(self.mechanism),
            objective=self.objectives[self.design.name].title,
            device=self.device,
            link="" if UNSAVED in link else query(self.parameters | link),
        )


def usual_wording(scenario: AppScenario) -> str:
    """Return the question behind a built-in example, if it has one."""
    return _WORDINGS.get(scenario.data.recipe.get("example", ""), "")


def size_text(size: int | None) -> str:
    """Write a sample size."""
    return "more than 10¹⁵" if size is None else f"{size:,}"

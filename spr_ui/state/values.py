"""All that decides what a page shows, as one frozen value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar, cast

from spr_core.objectives.catalogue import Objective
from spr_ui.limits import LIMITS
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.link import Setting, query, write_link
from spr_ui.state.pages import parameters_of
from spr_ui.state.parameters import Held, Parameter, Parameters

_Value = TypeVar("_Value")

# No text as short as this is left out of a link, so a link may pass its limit by a little.
_SHORT_TEXT = 100


@dataclass(frozen=True)
class Earlier:
    """What the visitor had before, for controls to come back to. It changes no result.

    Attributes:
        data: The last hypotheses of each kind: "example", "family" or "own".
        objectives: The last objective of each name, with its parameter.
        greatest_epsilon: How far the slider for ε has had to reach.
        was_uncertain: Whether η has been above 0, so that its slider stays in view at 0.
    """

    data: Mapping[str, Data] = field(default_factory=dict)
    objectives: Mapping[str, Objective] = field(default_factory=dict)
    greatest_epsilon: float = 0
    was_uncertain: bool = False

    def after(self, scenario: AppScenario) -> "Earlier":
        """Add a scenario that is being left."""
        return Earlier(
            {**self.data, scenario.data.kind: scenario.data},
            {**self.objectives, scenario.objective.name: scenario.objective},
            max(self.greatest_epsilon, scenario.epsilon),
            self.was_uncertain or scenario.tolerance > 0,
        )


class Written(NamedTuple):
    """A page's link, and the texts that would have taken it past its limit."""

    link: Parameters
    too_long: Parameters


@dataclass(frozen=True, eq=False)
class Values:
    """A page, the scenario, and each parameter that is not at its default.

    The parameters of other pages stay too, so that a page is found as it was left.
    """

    page: str = "explorer"
    scenario: AppScenario = field(default_factory=AppScenario)
    chosen: Mapping[Parameter[Any], object] = field(default_factory=dict)
    earlier: Earlier = field(default_factory=Earlier)

    def __getitem__(self, parameter: Parameter[_Value]) -> _Value:
        if isinstance(parameter, Setting):
            return cast("_Value", getattr(self.scenario, parameter.field))
        return cast("_Value", self.chosen.get(parameter, parameter.default))

    def set(self, parameter: Parameter[_Value], value: _Value) -> "Values":
        """Return these values with one parameter changed."""
        if isinstance(parameter, Setting):
            return self.change(**{parameter.field: value})
        is_default = value is None if isinstance(parameter, Held) else value == parameter.default
        if is_default:
            return self.reset(parameter)
        return replace(self, chosen={**self.chosen, parameter: value})

    def reset(self, *parameters: Parameter[Any]) -> "Values":
        """Return these values with some of the pages' parameters at their defaults."""
        kept = {each: value for each, value in self.chosen.items() if each not in parameters}
        return replace(self, chosen=kept)

    def change(self, **parts: Any) -> "Values":
        """Return these values with parts of the scenario replaced."""
        return self.with_scenario(replace(self.scenario, **parts))

    def with_scenario(self, scenario: AppScenario) -> "Values":
        """Return these values with another scenario."""
        old, new = self.scenario.data, scenario.data
        kept = self.reset(*(each for each in self.chosen if each.lapses(old, new)))
        return replace(kept, scenario=scenario, earlier=self.earlier.after(self.scenario))

    def on(self, page: str) -> "Values":
        """Return these values for another page."""
        return replace(self, page=page)

    def written(self) -> Written:
        """Write the link, with no handle in it."""
        scenario, too_long = write_link(self.scenario), Parameters()
        own = {
            each.name: each.write(self.chosen[each])
            for each in parameters_of(self.page)
            if each in self.chosen and not isinstance(each, Held)
        }
        for each in parameters_of(self.page):
            if each.name not in own and each.implied(own | scenario) is not None:
                own[each.name] = each.write(each.default)
        limit = LIMITS.link_characters
        for name in sorted(own, key=lambda name: -len(own[name])):
            length = len(own[name])
            if length <= _SHORT_TEXT or (length <= limit and len(query(own | scenario)) <= limit):
                break
            too_long[name] = own.pop(name)
        return Written(own | scenario, too_long)

    @property
    def link(self) -> Parameters:
        """The query that opens this page as it is, for anyone."""
        return self.written().link

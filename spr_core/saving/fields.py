"""Scenarios and mechanisms as the fields of their files. docs/formats.md describes both."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.design.tolerance import least_favourable
from spr_core.model.alphabet import sort_symbols
from spr_core.model.axis import DEFAULT_VARIABLE, Axis, axis_of_labels
from spr_core.model.hypotheses import Caution, Hypotheses, check_size
from spr_core.model.response import response_matrix
from spr_core.objectives.catalogue import parse_objective
from spr_core.saving.container import MECHANISM, SCENARIO, dump, open_saved, read_field
from spr_core.saving.scenario import Scenario
from spr_core.support.arrays import Floats, Indices
from spr_core.support.checks import as_real, check_symbols
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS, MAX_CELLS


def _fields(kind: str, scenario: Scenario) -> dict[str, Any]:
    pair = scenario.hypotheses
    axis = _axis_fields(pair)
    return {
        "format": kind,
        # The lowest version that holds everything, so that earlier releases open what they can.
        "version": 3 if axis else 2 if scenario.tolerance else 1,
        "title": scenario.title,
        "epsilon": scenario.epsilon,
        "max_outputs": scenario.max_outputs,
        "objective": scenario.objective,
        **({"tolerance": scenario.tolerance} if scenario.tolerance else {}),
        "names": pair.names,
        "notes": [{"text": note, "warning": isinstance(note, Caution)} for note in pair.notes],
        "labels": list(pair.labels),
        "p0": [_compact(weight) for weight in pair.weights0.tolist()],
        "p1": [_compact(weight) for weight in pair.weights1.tolist()],
        **axis,
    }


def _axis_fields(pair: Hypotheses) -> dict[str, Any]:
    """Return the fields of a numeric axis, unless the labels alone give it back."""
    if (axis := pair.axis) is None:
        return {}
    implied = axis_of_labels(pair.labels)
    if implied and axis.name == DEFAULT_VARIABLE and np.array_equal(axis.edges, implied.edges):
        return {}
    return {"variable": axis.name, "edges": axis.edges.tolist()}


def _compact(weight: float) -> float:
    return int(weight) if weight.is_integer() and weight < 2**53 else weight


def write_scenario(scenario: Scenario) -> bytes:
    """Write a scenario so that it reads back bit for bit."""
    return dump(scenario.hypotheses, _fields(SCENARIO, scenario))


def write_mechanism(scenario: Scenario, best: Mechanism) -> bytes:
    """Write a mechanism with its own settings, and the hypotheses and budget of a scenario."""
    own = replace(
        scenario, epsilon=best.epsilon, objective=best.objective, tolerance=best.tolerance
    )
    mechanism = {
        "value": best.value,
        "outputs": best.outputs,
        "truth_probability": best.truth_probability,
        "lie_probability": best.lie_probability,
        "block_of": best.block_of.tolist(),
        "m0": best.m0.tolist(),
        "m1": best.m1.tolist(),
    }
    return dump(scenario.hypotheses, _fields(MECHANISM, own) | mechanism)


def read_scenario(data: bytes) -> Scenario:
    """Return the scenario in a scenario file or a mechanism file."""
    return _scenario(open_saved(data))


def _scenario(fields: dict[str, Any]) -> Scenario:
    labels, names = (read_field(fields, name, str, each=True) for name in ("labels", "names"))
    check_size(len(labels), LIMITS.symbols)
    notes = tuple(
        (Caution if read_field(note, "warning", bool) else str)(read_field(note, "text", str))
        for note in read_field(fields, "notes", dict, each=True)
    )
    first, second = (read_field(fields, name, int, float, each=True) for name in ("p0", "p1"))
    has_tolerance = fields["version"] == 2 or "tolerance" in fields
    axis = None
    if fields["version"] == 3:
        edges = read_field(fields, "edges", int, float, each=True)
        axis = Axis(edges, read_field(fields, "variable", str))
    return Scenario(
        Hypotheses(labels, first, second, names, notes, axis),
        read_field(fields, "epsilon", int, float),
        read_field(fields, "objective", str),
        read_field(fields, "max_outputs", int, type(None)),
        read_field(fields, "tolerance", int, float) if has_tolerance else 0,
        read_field(fields, "title", str),
    )


def _response(fields: dict[str, Any]) -> tuple[Indices, int, float, float]:
    """Return each answer's block, the number of blocks, and the chances of the truth and a lie."""
    if fields["format"] != MECHANISM:
        raise InputError(
            "That is a scenario file, which holds no matrix. Open it on the Data page, or with "
            "load_scenario."
        )
    outputs = read_field(fields, "outputs", int)
    blocks = read_field(fields, "block_of", int, each=True)
    if not 0 < outputs <= len(blocks) == len(read_field(fields, "labels", str, each=True)):
        raise InputError("The saved file's “block_of” does not fit its “labels” and “outputs”.")
    truth, lie = (
        as_real(read_field(fields, f"{name}_probability", int, float)) for name in ("truth", "lie")
    )
    return check_symbols(blocks, outputs), outputs, truth, lie


def read_mechanism(data: bytes) -> Mechanism:
    """Return the mechanism with the blocks that were saved. Nothing is searched for anew."""
    fields = open_saved(data)
    block_of, outputs, *chances = _response(fields)
    scenario = _scenario(fields)
    pair, epsilon = scenario.hypotheses, scenario.epsilon
    alphabet = least_favourable(sort_symbols(pair.weights0, pair.weights1), scenario.tolerance)
    edges = block_of[alphabet.order].searchsorted(np.arange(outputs + 1))
    cuts = np.unique([0, *alphabet.starts.searchsorted(edges), alphabet.classes])
    divergence = parse_objective(scenario.objective).divergence
    value = divergence.of_partition(alphabet, math.expm1(epsilon), cuts).value
    if math.isclose(saved := as_real(read_field(fields, "value", int, float)), value):
        value = saved  # a search adds its terms in another order
    best = Mechanism(value, epsilon, scenario.objective, alphabet, cuts, scenario.max_outputs, pair)
    if best.outputs != outputs or not np.array_equal(best.block_of, block_of):
        raise InputError("The saved file's “block_of” does not follow its answers' P0/P1.")
    if not all(map(math.isclose, chances, (best.truth_probability, best.lie_probability))):
        raise InputError("The saved file's probabilities are not those of its “epsilon”.")
    return best


def read_saved_matrix(data: bytes, labels: Sequence[str]) -> Floats:
    """Return the matrix of a mechanism file as it was saved, with its rows in this order."""
    fields = open_saved(data)
    block_of, outputs, truth, lie = _response(fields)
    if sorted(fields["labels"]) != sorted(labels):
        raise InputError(
            "That mechanism is for other answers. Open the file on the Data page first."
        )
    if len(labels) * outputs > MAX_CELLS:
        raise InputError(f"The matrix must have from 1 to {MAX_CELLS:,} entries.")
    place = {label: at for at, label in enumerate(fields["labels"])}
    return response_matrix(block_of[[place[label] for label in labels]], outputs, truth, lie)

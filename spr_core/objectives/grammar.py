"""Parse an untrusted formula into a tree of allowed operations, and evaluate that tree."""

import ast
import math
import operator
import re
from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from spr_core.support.arrays import Floats
from spr_core.support.bisection import first_true
from spr_core.support.errors import InputError, quote
from spr_core.support.limits import LIMITS


class Operation(NamedTuple):
    """One operation on arrays of floats and on decimals. Two arguments stand for two or more."""

    arguments: int
    on_floats: Callable[..., Any]
    on_decimals: Callable[..., Any]


# A number, the variable, or an operation with its arguments.
Tree = float | str | tuple[Operation, tuple["Tree", ...]]

_FUNCTIONS = {
    "log": Operation(1, np.log, Decimal.ln),
    "ln": Operation(1, np.log, Decimal.ln),
    "log2": Operation(1, np.log2, lambda x: x.ln() / Decimal(2).ln()),
    "log10": Operation(1, np.log10, Decimal.log10),
    "exp": Operation(1, np.exp, Decimal.exp),
    "sqrt": Operation(1, np.sqrt, Decimal.sqrt),
    "abs": Operation(1, np.abs, abs),
    "max": Operation(2, np.maximum, max),
    "min": Operation(2, np.minimum, min),
}
_OPERATORS: dict[type, Operation] = {
    ast.Add: Operation(2, np.add, operator.add),
    ast.Sub: Operation(2, np.subtract, operator.sub),
    ast.Mult: Operation(2, np.multiply, operator.mul),
    ast.Div: Operation(2, np.divide, operator.truediv),
    ast.Pow: Operation(2, np.power, operator.pow),
    ast.USub: Operation(1, np.negative, operator.neg),
    ast.UAdd: Operation(1, np.positive, operator.pos),
}
_NAMES: dict[str, Tree] = {"t": "t", "e": math.e, "pi": math.pi}
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>\w+)|\*\*|[-+*/^(),]|(?P<other>\S))"
)
_ALLOWED = f"Use t, numbers, e, pi, + - * / ^, brackets, and {', '.join(_FUNCTIONS)}."


def parse_formula(text: str) -> Tree:
    """Return the tree of a formula. Nothing in it is ever run as Python."""
    if len(text) > LIMITS.formula_characters:
        raise InputError(
            f"The formula has {len(text):,} characters, past the limit of "
            f"{LIMITS.formula_characters}."
        )
    tokens = []
    for token in _TOKEN.finditer(text.replace("−", "-").replace("·", "*").rstrip()):
        word = token[0].strip()
        if token["other"] or (token["name"] and word not in _NAMES and word not in _FUNCTIONS):
            raise InputError(f"The formula may not use {quote(word)}. {_ALLOWED}")
        if token["number"] and math.isinf(float(word)):
            raise InputError(f"The number {quote(word)} in the formula is not finite.")
        tokens.append(repr(float(word)) if token["number"] else word.replace("^", "**"))
    try:
        return _tree(ast.parse(" ".join(tokens), mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"The formula {quote(text)} cannot be read. Check the brackets, and write 2*t for 2t."
        ) from None


def _tree(node: ast.expr) -> Tree:
    match node:
        case ast.Constant(value=float(value)):
            return value
        case ast.Name(id=name) if name in _NAMES:
            return _NAMES[name]
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATORS[type(op)], (_tree(operand),)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], (_tree(left), _tree(right))
        case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in _FUNCTIONS:
            arguments = tuple(map(_tree, args))
            if min(len(args), 2) != _FUNCTIONS[name].arguments:
                wanted = (
                    "one argument" if _FUNCTIONS[name].arguments == 1 else "two or more arguments"
                )
                raise InputError(f"In the formula, {name} takes {wanted}.")
            return _FUNCTIONS[name], arguments
    raise SyntaxError


def _evaluate(tree: Tree, t: Any) -> Any:
    precise = isinstance(t, Decimal)
    if not isinstance(tree, tuple):
        return t if isinstance(tree, str) else Decimal(repr(tree)) if precise else tree
    operation, arguments = tree
    apply = operation.on_decimals if precise else operation.on_floats
    values = [_evaluate(argument, t) for argument in arguments]
    return apply(*values) if len(values) == 1 else reduce(apply, values)


def on_floats(tree: Tree, t: Floats) -> Floats:
    """Evaluate in floats, so that a huge power overflows at once. What is undefined gives NaN."""
    with np.errstate(all="ignore"):
        return np.asarray(_evaluate(tree, t) + np.zeros_like(t))


def on_decimals(tree: Tree, t: Decimal) -> Decimal:
    """Evaluate in the current decimal context."""
    return Decimal(_evaluate(tree, t))


_PRECISE = Context(prec=70, Emax=999, Emin=-999, traps=[])


def _at_one(tree: Tree) -> tuple[Decimal, Decimal, Decimal]:
    """Return f(1), and the mean and half the difference of its slopes on the two sides."""
    step, centre = Decimal("1e-25"), _evaluate(tree, Decimal(1))
    up, down = (_evaluate(tree, 1 + offset) - centre for offset in (step, -step))
    return centre, (up - down) / (2 * step), (up + down) / (2 * step)


def straight_to(tree: Tree, side: int) -> float:
    """Return the t up to which a convex f is a straight line, above 1 or (for −1) below it."""
    with localcontext(_PRECISE):
        centre, slope, kink = _at_one(tree)
        noise = (abs(centre) + abs(slope) + abs(kink)) * Decimal("1e-35")

        def ratio(step: int) -> float:
            return math.exp(side * step / 2**53)

        def has_bent(step: int) -> bool:
            t = Decimal(repr(ratio(step)))
            rest = _evaluate(tree, t) - centre - (slope + side * kink) * (t - 1)
            return not abs(rest) <= noise * abs(t - 1)

        near, far = 2**13, 2**59  # about 10⁻¹² from 1, and past any ratio that an ε of 50 allows
        return 1.0 if has_bent(near) else ratio(first_true(has_bent, far, near) - 1)


def near_one(tree: Tree, offsets: Floats) -> tuple[float, float, Floats]:
    """Write f(1 + δ) − f(1) as slope·δ + kink·|δ| + rest, in 70-digit arithmetic.

    Returns:
        The slope, the kink, and the rest at each offset δ.
    """
    with localcontext(_PRECISE):
        centre, slope, kink = _at_one(tree)
        rises = [_evaluate(tree, 1 + Decimal(offset)) - centre for offset in offsets.tolist()]
        if abs(kink) < abs(rises[0]) * Decimal("1e-14"):  # that much is curvature
            kink = Decimal(0)
        rests = [
            float(rise - slope * offset - kink * abs(offset))
            for rise, offset in zip(rises, map(Decimal, offsets.tolist()), strict=True)
        ]
        return float(slope), float(kink), np.array(rests)

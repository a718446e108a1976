"""A picture of a page's live parts, as JSON, and the difference between two of them."""

import json
from typing import Any

import numpy as np

# What each live part shows, by its name.
Picture = dict[str, Any]


def patch(old: Any, new: Any) -> Any:
    """Return what turns one JSON value into another: its changed members, or itself in a list.

    >>> patch({"x": [1, 2], "y": {"a": 1, "b": 2}}, {"x": [1, 2], "y": {"a": 1, "b": 3}})
    {'y': {'b': [3]}}
    """
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        return {key: patch(old[key], part) for key, part in new.items() if old[key] != part}
    alike = isinstance(old, list) and isinstance(new, list) and len(old) == len(new)
    if alike and new and isinstance(new[0], dict):
        return patch(dict(enumerate(old)), dict(enumerate(new)))
    return [new]


def to_json(value: object) -> str:
    """Write JSON for a browser, with null for each number that is not finite."""
    options: dict[str, Any] = {"separators": (",", ":"), "ensure_ascii": False}
    try:
        return json.dumps(value, allow_nan=False, default=_plain, **options)
    except ValueError:
        loose = json.dumps(value, default=_plain)
        return json.dumps(json.loads(loose, parse_constant=lambda _: None), **options)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic | range):
        return np.asarray(value).tolist()
    raise TypeError(f"{type(value).__name__} cannot be sent to the browser.")

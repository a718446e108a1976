"""A picture of a page's live parts, and the difference between two of them."""

from typing import Any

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

"""The declarations of the pages' parameters: a module for each page, and one for the sidebar."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any

from spr_ui.state.parameters import Parameter


@cache
def parameters_of(page: str) -> tuple[Parameter[Any], ...]:
    """Return what a page's link holds beside the scenario."""
    modules = (import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__))
    found = (each for module in modules for each in vars(module).values())
    return tuple({each: None for each in found if isinstance(each, Parameter) and each.is_on(page)})

"""How long computations report, and give their caller the chance to stop them."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")

# Called now and then with the share of the work that is done. It may raise to stop the work.
Progress = Callable[[float], None]


def ignore(_done: float) -> None:
    """Report to nobody."""


def reporting(items: Iterable[_Item], count: int, progress: Progress) -> Iterator[_Item]:
    """Pass items on, and report after each."""
    for done, item in enumerate(items, 1):
        yield item
        progress(done / count)


# For loops deep inside a parser, which cannot know their share of the work.
LISTENER: ContextVar[Progress] = ContextVar("listener", default=ignore)


def pulse() -> None:
    """Tell whoever is listening that the work goes on."""
    LISTENER.get()(0.0)

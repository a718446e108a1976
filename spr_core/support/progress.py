"""How long computations report, and give their caller the chance to stop them."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar, cast

_Item = TypeVar("_Item")

# Called now and then with the share of the work that is done. It may raise to stop the work.
Progress = Callable[[float], None]
# Work that its caller can pause: it yields the share that is done, and returns its result.
Steps = Generator[float, None, _Item]


def ignore(_done: float) -> None:
    """Report to nobody."""


def reporting(items: Iterable[_Item], count: int, progress: Progress) -> Iterator[_Item]:
    """Pass items on, and report after each."""
    for done, item in enumerate(items, 1):
        yield item
        progress(done / count)


def finish(steps: Steps[_Item], progress: Progress) -> _Item:
    """Take every step, report after each, and return the result."""
    while True:
        try:
            done = next(steps)
        except StopIteration as end:
            return cast("_Item", end.value)
        progress(done)


# For loops deep inside a parser, which cannot know their share of the work.
LISTENER: ContextVar[Progress] = ContextVar("listener", default=ignore)


def pulse() -> None:
    """Tell whoever is listening that the work goes on."""
    LISTENER.get()(0.0)

"""Progress reports and cancellation for long calls."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from threading import Event
from typing import Any, TypeVar

Item = TypeVar("Item")


class Cancelled(Exception):
    """Raised by a call whose `monitor` was asked to stop."""


@dataclass(frozen=True)
class Watch:
    """What the work sees of its caller. It reports into the share `start`..`end` of the whole."""

    progress: Callable[[float], None] | None = None
    cancel: Event | None = None
    start: float = 0.0
    end: float = 1.0

    def check(self) -> None:
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def report(self, fraction: float) -> None:
        self.check()
        if self.progress is not None:
            self.progress(self.start + fraction * (self.end - self.start))

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process cannot see the event. The caller still checks it between batches.
        return Watch, ()


_WATCH: ContextVar[Watch | None] = ContextVar("watch", default=None)


def current_watch() -> Watch:
    return _WATCH.get() or Watch()


@contextmanager
def watching(watch: Watch) -> Iterator[None]:
    token = _WATCH.set(watch)
    try:
        yield
    finally:
        _WATCH.reset(token)


@contextmanager
def monitor(
    progress: Callable[[float], None] | None = None, cancel: Event | None = None
) -> Iterator[None]:
    """Follow the calls made inside this block.

    `progress` receives the finished fraction of each call. Once `cancel` is set, from any
    thread, the running call raises `Cancelled`.
    """
    with watching(Watch(progress, cancel)):
        yield


@contextmanager
def portion(start: float, end: float) -> Iterator[None]:
    """Count the calls inside as the share `start`..`end` of the enclosing work."""
    outer = current_watch()
    outer.report(start)
    span = outer.end - outer.start
    with watching(replace(outer, start=outer.start + start * span, end=outer.start + end * span)):
        yield


def in_portions(function: Callable[[Any], Item], inputs: Sequence[Any]) -> list[Item]:
    """Map `function` over `inputs`, each an equal share of the enclosing work."""
    results = []
    for i, value in enumerate(inputs):
        with portion(i / len(inputs), (i + 1) / len(inputs)):
            results.append(function(value))
    return results

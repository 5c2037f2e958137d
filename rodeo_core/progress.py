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
    """Follow, or cancel, the calls made inside a ``with`` block.

    Parameters
    ----------
    progress : callable, optional
        Receives the finished fraction of each call, from 0 to 1.
    cancel : threading.Event, optional
        Once it is set, from any thread, the running call stops.

    Returns
    -------
    context manager
        It watches the calls that this thread makes inside the block.

    Raises
    ------
    Cancelled
        From the running call, once `cancel` is set.

    Examples
    --------
    >>> from threading import Event
    >>> from rodeo_core import Cancelled, PooledRodeo, examples, monitor
    >>> X, Y = examples.get("b").sample(300, seed=0)
    >>> stop = Event()
    >>> stop.set()  # as a Cancel button would, from another thread
    >>> try:
    ...     with monitor(progress=print, cancel=stop):
    ...         PooledRodeo().fit(X, Y)
    ... except Cancelled:
    ...     print("Stopped.")
    Stopped.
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

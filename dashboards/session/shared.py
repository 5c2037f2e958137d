"""Results that all visitors share, since a class opens the same link. None comes from an upload."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, Protocol, TypeVar
from weakref import WeakValueDictionary

from dashboards.session.runner import out_of_the_queue
from rodeo_core.progress import current_watch

Result = TypeVar("Result")

MOST_BYTES = 300_000_000


class Source(Hashable, Protocol):
    """The data that a result comes from."""

    @property
    def is_public(self) -> bool: ...


class _Turn:
    def __init__(self) -> None:
        self.lock = Lock()


_kept: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_turns: WeakValueDictionary[Hashable, _Turn] = WeakValueDictionary()
_guard = Lock()


def peek(source: Source | None, key: Hashable) -> Any:
    """The result if it is there, else None."""
    with _guard:
        if (source, key) not in _kept:
            return None
        _kept.move_to_end((source, key))
        return _kept[source, key][0]


def once(
    source: Source | None,
    key: Hashable,
    compute: Callable[[], Result],
    size: Callable[[Result], int],
) -> Result:
    """One visitor computes while the others wait. If that one cancels, the next takes over.

    `source` is None for what needs no data. Results least recently used go first.
    """
    if source is not None and not source.is_public:
        return compute()
    if (result := peek(source, key)) is not None:
        return result
    with _guard:
        turn = _turns.setdefault((source, key), _Turn())
    while not turn.lock.acquire(timeout=0.02):
        out_of_the_queue()
        current_watch().check()
    try:
        if (result := peek(source, key)) is None:
            result = compute()
            _keep((source, key), result, size(result))
        return result
    finally:
        turn.lock.release()


def _keep(key: Hashable, result: Any, size: int) -> None:
    with _guard:
        _kept[key] = result, size
        total = sum(size for _, size in _kept.values())
        while total > MOST_BYTES:
            total -= _kept.popitem(last=False)[1][1]

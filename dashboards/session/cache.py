"""The one home of the app's results.

A result is found by its data, its kind and a key, which together hold all that it depends on. It
stays for two reasons: it is some visitor's latest of its kind, or it is among the `MOST_BYTES` of
public results that were used last, since a class opens the same link. So whatever comes from an
upload goes when its visitor does.
"""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import partial, wraps
from threading import Lock
from typing import Any, Protocol, TypeVar
from weakref import WeakValueDictionary

from dashboards.session.footprint import footprint
from dashboards.session.runner import out_of_the_queue
from rodeo_core.progress import current_watch

Result = TypeVar("Result")

MOST_BYTES = 300_000_000


class Source(Hashable, Protocol):
    """The data that a result comes from."""

    @property
    def is_public(self) -> bool: ...


Address = tuple[Source | None, str, Hashable]


class _Entry:
    def __init__(self, address: Address) -> None:
        self.address, self.turn = address, Lock()
        self.value: Any = None  # set once
        self.size = 0


_entries: WeakValueDictionary[Address, _Entry] = WeakValueDictionary()
_recent: OrderedDict[_Entry, None] = OrderedDict()
_guard = Lock()


class Results:
    """One visitor's way into the cache, for one source: None for what needs no data."""

    def __init__(self, source: Source | None = None) -> None:
        self._source = source
        self._latest: dict[str, _Entry] = {}

    def once(self, kind: str, key: Hashable, compute: Callable[[], Result]) -> Result:
        """One visitor computes while the others wait. If that one cancels, the next takes over."""
        address = self._source, kind, key
        with _guard:
            entry = _entries.setdefault(address, _Entry(address))
        while not entry.turn.acquire(timeout=0.02):
            out_of_the_queue()
            current_watch().check()
        try:
            if is_new := entry.value is None:
                entry.value = compute()
        finally:
            entry.turn.release()
        return self._use(entry, is_new)

    def peek(self, kind: str, key: Hashable = ()) -> Any:
        """The result if it is there, else None."""
        with _guard:
            entry = _entries.get((self._source, kind, key))
        return None if entry is None or entry.value is None else self._use(entry)

    def latest(self, kind: str) -> Any:
        """The last result of this kind that this visitor was given, or None."""
        return self._latest[kind].value if kind in self._latest else None

    def _use(self, entry: _Entry, is_new: bool = False) -> Any:
        self._latest[entry.address[1]] = entry
        if self._source is None or self._source.is_public:
            with _guard:
                is_new |= entry not in _recent
                _recent[entry] = None
                _recent.move_to_end(entry)
                if is_new:
                    _make_room(entry)
        return entry.value


def kept(function: Callable[..., Result]) -> Callable[..., Result]:
    """Keeps the results of a function whose arguments are all that it depends on."""
    kind = f"{function.__module__}.{function.__qualname__}"
    return wraps(function)(lambda *key: Results().once(kind, key, partial(function, *key)))


def total_bytes() -> int:
    return sum(entry.size for entry in list(_recent))


def _make_room(new: _Entry) -> None:
    new.size = footprint(new.value, {}) if isinstance(new.value, str) else 0
    _measure(new.address[0])
    excess = total_bytes() - MOST_BYTES
    while excess > 0:
        oldest = _recent.popitem(last=False)[0]
        excess -= oldest.size
        if not isinstance(oldest.value, str):  # others may still hold some of its arrays
            _measure(oldest.address[0])
            excess = total_bytes() - MOST_BYTES


def _measure(source: Source | None) -> None:
    """Results of one source share arrays, and an estimator grows as it is asked more."""
    seen: dict[int, Any] = {}
    for entry in _recent:
        if not isinstance(entry.value, str) and entry.address[0] == source:
            entry.size = footprint(entry.value, seen)

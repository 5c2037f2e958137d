"""Packing jobs for a Dask cluster, so that nothing large travels to a worker twice.

A `Resident` goes to the cluster once, as a parcel of its own, and jobs only name it. What
`rebuildable` made does not travel at all: each worker makes it once, from its arguments.
"""

import pickle
import weakref
from collections.abc import Callable, Sequence
from io import BytesIO
from threading import RLock
from typing import Any, TypeVar
from uuid import uuid4

Made = TypeVar("Made")
Futures = dict[str, Any]  # of parcels, by name

_sent: dict[tuple[str, int], tuple[str, Futures]] = {}  # by client and object, while that lives
_opening = RLock()


class Resident:
    """Rows, or a fitted model: large, unchanging, and needed by many jobs."""


def rebuildable(make: Callable[..., Made], *arguments: Any) -> Made:
    made = make(*arguments)
    vars(made)["_recipe"] = make, arguments
    return made


class _Parcel:
    """One pickled object. A worker keeps it open for as long as the client keeps its future."""

    def __init__(self, payload: bytes) -> None:
        self._payload, self._value = payload, None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self._payload,)

    def __sizeof__(self) -> int:
        return len(self._payload)

    def opened(self, parcels: dict[str, "_Parcel"]) -> Any:
        with _opening:
            if self._value is None:
                self._value = _unpacked(self._payload, parcels)
        return self._value


def packed_jobs(
    client: Any, function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]
) -> list[tuple[Any, ...]]:
    """The arguments of `run_packed` for each job. What all the jobs share is one more parcel."""
    places = [i for i, first in enumerate(jobs[0]) if all(job[i] is first for job in jobs)]
    common, futures = _scattered(client, (function, {i: jobs[0][i] for i in places}))
    packed = []
    for job in jobs:
        payload, more = _packed(client, {i: v for i, v in enumerate(job) if i not in places})
        needed = futures | more
        packed.append((payload, common, " ".join(needed), *needed.values()))
    return packed


def run_packed(payload: bytes, common: str, names: str, *arrived: _Parcel) -> Any:
    parcels = dict(zip(names.split(), arrived, strict=True))
    function, arguments = parcels[common].opened(parcels)
    arguments = arguments | _unpacked(payload, parcels)
    return function(*(arguments[i] for i in range(len(arguments))))


def _scattered(client: Any, value: Any) -> tuple[str, Futures]:
    """The name of a new parcel, and its future beside those of the parcels that it names."""
    (payload, futures), name = _packed(client, value), uuid4().hex[:12]
    return name, futures | {name: client.scatter(_Parcel(payload), hash=False)}


def _packed(client: Any, root: Any) -> tuple[bytes, Futures]:
    import cloudpickle  # it comes with Dask

    file, futures = BytesIO(), {}

    class Packer(cloudpickle.Pickler):
        def persistent_id(self, part: Any) -> str | None:
            if part is root or not (isinstance(part, Resident) or _recipe_of(part)):
                return None
            if (key := (client.id, id(part))) not in _sent or _is_lost(_sent[key][1]):
                _sent[key] = _scattered(client, part)
                weakref.finalize(part, _sent.pop, key, None)
            futures.update(_sent[key][1])
            return _sent[key][0]

        def reducer_override(self, part: Any) -> Any:
            return _recipe_of(part) or super().reducer_override(part)

    Packer(file).dump(root)
    return file.getvalue(), futures


def _is_lost(futures: Futures) -> bool:
    """A parcel goes with the worker that held it, and Dask cannot make it again."""
    return any(future.status != "finished" for future in futures.values())


def _recipe_of(part: Any) -> Any:
    return getattr(part, "__dict__", {}).get("_recipe")


def _unpacked(payload: bytes, parcels: dict[str, _Parcel]) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, name: str) -> Any:
            return parcels[name].opened(parcels)

    return Unpacker(BytesIO(payload)).load()

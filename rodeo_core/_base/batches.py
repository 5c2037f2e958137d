"""Sharing work among joblib's workers."""

import pickle
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects
from joblib.parallel import get_active_backend

from rodeo_core._base.cluster import packed_jobs, run_packed
from rodeo_core.progress import Cancelled, Watch, current_watch, watching

Result = TypeVar("Result")

_ON_A_WORKER = ContextVar("on a worker", default=False)


def parallel_map(
    function: Callable[..., Result],
    jobs: Sequence[tuple[Any, ...]],
    n_jobs: int | None,
    travels: bool = True,
) -> Iterator[Result]:
    """Yield `function(*job)` for each job, in order, reporting progress on the way.

    Jobs that would each take rows of their own along are not worth a trip to a cluster.
    """
    client = getattr(get_active_backend()[0], "client", None)
    watch = current_watch()
    silent = replace(watch, progress=None)
    if len(jobs) <= 1 or worker_count(n_jobs) == 1 or (client is not None and not travels):
        results = (_watched(silent, function, *job) for job in jobs)
    elif client is not None:
        calls = [delayed(_on_a_worker)(*job) for job in packed_jobs(client, function, jobs)]
        results = _in_parallel(calls, n_jobs)
    else:
        results = _in_parallel([delayed(_watched)(silent, function, *job) for job in jobs], n_jobs)
    try:
        for done, result in enumerate(results, 1):
            watch.report(done / len(jobs))
            yield result
    finally:
        # Closed instead, joblib would warn of the jobs left undone, and no filter is thread-safe.
        with suppress(Cancelled):
            results.throw(Cancelled())


def _configured(n_jobs: int | None) -> int | None:
    """The default, -1, gives way to `joblib.parallel_config`, as None does."""
    # Under a hint that picks threads, joblib would answer 1 whatever was configured.
    _, configured = get_active_backend(prefer=None, require=None)
    return configured if n_jobs in (-1, None) and configured is not None else n_jobs


def worker_count(n_jobs: int | None) -> int:
    return 1 if _ON_A_WORKER.get() else effective_n_jobs(_configured(n_jobs))


def _on_a_worker(*packed: Any) -> Any:
    """A job on a cluster does its own parts itself. Sent out, they would take its rows along."""
    token = _ON_A_WORKER.set(True)
    try:
        return run_packed(*packed)
    finally:
        _ON_A_WORKER.reset(token)


def _in_parallel(calls: list[Any], n_jobs: int | None) -> Generator[Any, None, None]:
    # Processes map large arrays from a file. Were those read-only, Numba would compile anew.
    options = {"n_jobs": _configured(n_jobs), "prefer": "threads", "mmap_mode": "c"}
    backend, _ = get_active_backend(prefer="threads")
    if backend.supports_return_generator:
        yield from Parallel(return_as="generator", **options)(calls)
        return
    # `multiprocessing` returns all at once, so progress and cancelling get a turn between rounds.
    size = 2 * worker_count(n_jobs)
    with Parallel(**options) as parallel:
        for start in range(0, len(calls), size):
            sent = [_portable(partial(f, *given)) for f, given, _ in calls[start : start + size]]
            for fetch in parallel(map(delayed(_with_portable_result), sent)):
                yield fetch()


def _portable(call: Callable[[], Result]) -> Callable[[], Result]:
    """Unlike the other back ends, `multiprocessing` cannot pickle a local function.

    Only a call that holds one is wrapped, because joblib cannot map a wrapped call's arrays.
    """
    try:
        pickle.dumps(call, protocol=5, buffer_callback=lambda _: None)  # copies no array
    except (AttributeError, TypeError, pickle.PicklingError):
        return wrap_non_picklable_objects(call, keep_wrapper=False)
    return call


def _with_portable_result(call: Callable[[], Result]) -> Callable[[], Result]:
    return _portable(partial(itemgetter(0), [call()]))


def _watched(watch: Watch, function: Callable[..., Result], *arguments: Any) -> Result:
    with watching(watch):
        watch.check()
        return function(*arguments)

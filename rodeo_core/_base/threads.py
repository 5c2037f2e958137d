"""Keeping BLAS to one thread while our own threads share the cores.

Some builds of BLAS have one limit for the process, and some have one for each thread. Either way,
only the thread that set a limit can be relied on to lift it.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Event, Lock, Thread

from threadpoolctl import ThreadpoolController

_LOCK, _SHARED_LIMIT = Lock(), ExitStack()
_users = 0


@contextmanager
def serial_blas() -> Iterator[None]:
    """Its idle threads spin, which slows small products severalfold.

    The process's limit lasts until the last caller leaves.
    """
    global _users
    blas = ThreadpoolController().select(user_api="blas")
    with _LOCK:
        if not _users:
            _SHARED_LIMIT.enter_context(_limited_by_a_keeper(blas))
        _users += 1
    try:
        with _limited(blas):  # for builds with a limit for each thread
            yield
    finally:
        with _LOCK:
            _users -= 1
            if not _users:
                _SHARED_LIMIT.close()


@contextmanager
def _limited(blas: ThreadpoolController) -> Iterator[None]:
    """A library that is on one thread already is left to whoever put it there."""
    parallel = [pool["filepath"] for pool in blas.info() if (pool["num_threads"] or 1) > 1]
    with blas.select(filepath=parallel).limit(limits=1):
        yield


@contextmanager
def _limited_by_a_keeper(blas: ThreadpoolController) -> Iterator[None]:
    """A thread of its own sets the limit and lifts it, so any thread may end this block."""
    limited, released = Event(), Event()

    def keep() -> None:
        try:
            with _limited(blas):
                limited.set()
                released.wait()
        finally:
            limited.set()

    keeper = Thread(target=keep, name="BLAS limit", daemon=True)
    keeper.start()
    try:
        limited.wait()
        yield
    finally:
        released.set()
        keeper.join()

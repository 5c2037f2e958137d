"""Keeping BLAS to one thread while our own threads share the cores."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock

from threadpoolctl import threadpool_limits

_LOCK, _LIMIT = Lock(), ExitStack()
_users = 0


@contextmanager
def serial_blas() -> Iterator[None]:
    """Its idle threads spin, which slows small products severalfold.

    The limit is the whole process's, so the last caller to leave lifts it.
    """
    global _users
    with _LOCK:
        if not _users:
            _LIMIT.enter_context(threadpool_limits(1, "blas"))
        _users += 1
    try:
        yield
    finally:
        with _LOCK:
            _users -= 1
            if not _users:
                _LIMIT.close()

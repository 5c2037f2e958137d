"""Turning the many ways in which a library fails on a damaged file into one."""

from collections.abc import Iterator
from contextlib import contextmanager

from ._table import TableError


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (TableError, MemoryError):
        raise
    except BaseException as error:
        # A panic in Rust arrives as a BaseException that cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise TableError(
            f"The {kind} is damaged, incomplete or protected by a password "
            f"({str(error).strip()[:200]}). Save it again, or save the table as CSV."
        ) from None

"""How the package's loops are compiled, and the two bit casts they need."""

from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit, typeof, types
from numba.extending import intrinsic, typeof_impl

Function = TypeVar("Function", bound=Callable[..., Any])

# Serial and without the GIL: `parallel=True` aborts the process when two threads enter it on
# Numba's fallback threading layer. Sums may be reordered; infinities keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "forceinline": True,
}


class _Compiled:
    """A loop that uses Numba's cache while that works. Numba itself raises when it does not."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function = function
        self.uncached = self._current = njit(**_OPTIONS)(function)
        with suppress(RuntimeError):  # neither the install nor the user's cache folder is writable
            self._current = self._cached()

    @property
    def signatures(self) -> list[Any]:
        return self._current.signatures

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        # A damaged file can raise anything. An error of the loop's own recurs in the last call.
        loop = self._current
        with suppress(Exception):
            return loop(*arguments, **named)
        # If the loop is compiled by now, the cache was read, and at worst could not be written.
        if tuple(map(typeof, (*arguments, *named.values()))) not in loop.signatures:
            self._current = loop = self._afresh()
            with suppress(OSError):
                return loop(*arguments, **named)
        return loop(*arguments, **named)

    def _cached(self) -> Any:
        return njit(cache=True, **_OPTIONS)(self._function)

    def _afresh(self) -> Any:
        try:
            loop = self._cached()
            loop.recompile()  # With nothing compiled yet, this only empties the loop's cache.
        except (OSError, RuntimeError):
            return self.uncached
        return loop


@typeof_impl.register(_Compiled)
def _type_in_compiled_code(loop: _Compiled, context: Any) -> Any:
    """A loop that another calls is cached as part of its caller."""
    return typeof_impl(loop.uncached, context)


def compiled(function: Function) -> Function:
    return function if config.DISABLE_JIT else cast(Function, _Compiled(function))


def awaits_caching(loop: Callable[..., Any]) -> bool:
    """Whether there is a cache, and it holds nothing of this loop yet."""
    folder = loop._current.stats.cache_path if isinstance(loop, _Compiled) else None
    return folder is not None and not any(Path(folder).glob(f"*.{loop.__name__}-*.nbi"))


def _bit_cast(source: Any, target: Any) -> Any:
    def typer(typing_context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(typer)


float_from_bits = _bit_cast(types.int32, types.float32)
bits_of_float = _bit_cast(types.float32, types.int32)

"""How the package's loops are compiled, and the two bit casts they need."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import update_wrapper
from hashlib import sha256
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit, typeof, types
from numba.core.caching import FunctionCache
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
_THIS_FILE = sha256(Path(__file__).read_bytes()).hexdigest()  # the options and the bit casts


class _Cache(FunctionCache):
    """Numba watches only a loop's own file, though what the loop takes from others is built in."""

    def _index_key(self, *arguments: Any) -> tuple[Any, ...]:
        parts = "\n".join([_THIS_FILE, *_ingredients(self._py_func, set())])
        return (*super()._index_key(*arguments), sha256(parts.encode()).hexdigest())


def _ingredients(function: Any, seen: set[Any]) -> Iterator[str]:
    """As text: a function's code, the constants that it reads, and the same of its callees."""
    seen.add(function)
    yield repr(function.__defaults__)
    codes, names = [function.__code__], []
    for code in codes:  # grows by the inner functions
        codes += [part for part in code.co_consts if isinstance(part, CodeType)]
        literals = [part for part in code.co_consts if not isinstance(part, CodeType)]
        names += code.co_names
        yield repr((code.co_code, code.co_names, literals))
    scopes = [function.__globals__]
    scopes += [vars(value) for value in map(scopes[0].get, names) if isinstance(value, ModuleType)]
    for value in (scope[name] for scope in scopes for name in names if name in scope):
        if isinstance(value, _Compiled) and value._function not in seen:
            yield from _ingredients(value._function, seen)
        elif isinstance(value, np.ndarray):
            yield repr(value.tolist())
        elif isinstance(value, int | float | str | tuple | np.generic):
            yield repr(value)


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
        loop = njit(cache=True, **_OPTIONS)(self._function)
        loop._cache = _Cache(self._function)
        return loop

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

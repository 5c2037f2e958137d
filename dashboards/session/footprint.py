"""How much memory an object keeps alive."""

import gc
import sys
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
import pyarrow as pa

_PERMANENT = (type, ModuleType, FunctionType)
_BUILT_IN = (str, bytes, dict, list, set, tuple)


def footprint(root: Any, seen: dict[int, Any]) -> int:
    """The bytes reachable from `root`. What is in `seen`, by its id, has been counted already."""
    total, waiting = 0, [root]
    while waiting:
        if id(part := waiting.pop()) in seen or isinstance(part, _PERMANENT):
            continue
        seen[id(part)] = part
        if isinstance(part, np.ndarray):
            # A view keeps all of its base alive.
            is_view = isinstance(part.base, np.ndarray)
            total += object.__sizeof__(part) + part.nbytes * (not is_view)
            waiting += [part.base] if is_view else part.flat if part.dtype == object else []
        elif isinstance(part, pa.Array | pa.ChunkedArray):
            total += part.get_total_buffer_size()
        else:
            # Other classes may report their contents too, which are counted in their turn.
            total += sys.getsizeof(part) if isinstance(part, _BUILT_IN) else object.__sizeof__(part)
            waiting += gc.get_referents(part)
    return total

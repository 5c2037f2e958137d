"""Array aliases shared by the package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Ints: TypeAlias = NDArray[np.int64]
Codes: TypeAlias = NDArray[np.uint8]
Nodes: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]

# An array, a list, a Series or a DataFrame.
Data: TypeAlias = Any

"""Names for the kinds of array that the library passes round."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint8]  # 0 or 1. A kernel multiplies by these, where on a boolean it branches
Numbers = NDArray[np.int64 | np.float64]
Array: TypeAlias = "NDArray[np.generic[object]]"  # of any kind

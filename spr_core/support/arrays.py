"""Names for the array types that the library passes about."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Make positions as np.intp, which has 32 bits in a browser, and counts as np.int64.
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

_Item = TypeVar("_Item", bound=np.generic)


def frozen(array: NDArray[_Item]) -> NDArray[_Item]:
    """Make an array read-only, so that a frozen value that holds it stays as it was."""
    array.flags.writeable = False
    return array


def add_by(groups: Indices, weights: Floats) -> Floats:
    """Return the sum of the weights in each group, for groups numbered from 0."""
    return np.asarray(np.bincount(groups, weights), dtype=np.float64)

"""The bundle of named arrays that a model's equations work on."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Values(SimpleNamespace):
    """Inputs and decisions as attributes: float arrays of one length, and strings for choices.

    An optional input that is unset is NaN.
    """

    def replace(self, **changes: Any) -> "Values":
        return Values(**{**vars(self), **changes})

    def take(self, index: Any) -> "Values":
        """Index every array alike. `take(np.s_[:, None])` makes columns that broadcast over a grid."""
        return Values(
            **{name: x[index] if isinstance(x, np.ndarray) else x for name, x in vars(self).items()}
        )

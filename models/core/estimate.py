"""What a fit of sales history hands to a model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Fitted figures and their joint uncertainty. `Model.fits[kind]` maps `values` to inputs.

    | kind | values |
    | --- | --- |
    | price | `price` (today's), `demand` (at it, unpromoted), `elasticity`, `spread` (standard deviation over mean); with a promotion column also `promo_multiplier` (the highest lift seen) and `promotion` (today's lift) |
    | demand | `mean`, `sd`, `distribution` |
    | ads | `elasticity` |

    `covariance` is that of the values named in `uncertain`, in that order: of their logarithms for
    those also in `logged`. `price_range` holds the lowest and highest prices observed.
    """

    kind: str
    values: Mapping[str, Any]
    uncertain: tuple[str, ...] = ()
    logged: tuple[str, ...] = ()
    covariance: tuple[tuple[float, ...], ...] = ()
    price_range: tuple[float, float] | None = None

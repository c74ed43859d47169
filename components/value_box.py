"""A box for a model's own value, in which a share reads as a per cent."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from models.core.checks import check_labelled, in_per_cents
from models.core.declarations import Bounded, Quantity
from models.core.wording import Wording, from_screen, on_screen

from .widgets import number_box


def value_box(
    quantity: Quantity,
    wording: Wording,
    value: float | None,
    on_change: Callable[[float | None], object],
    **options: Any,
) -> None:
    """`number_box`, where `value` and what `on_change` gets are as the model holds them: 0.3 for 30%.

    A value outside the valid range is refused, so that none is ever stored.
    """

    def take(typed: float | None) -> None:
        if typed is not None and isinstance(quantity, Bounded):
            check_labelled(in_per_cents(replace(quantity, label=wording.fill(quantity.label))), typed)
        on_change(from_screen(quantity, typed))

    number_box(quantity, wording, on_screen(quantity, value), take, **options)

"""Round values across an input's usual range, for its slider and for sweeps."""

import math

from .declarations import Input, Inputs
from .problem import Declaration

_STEPS = 50
_PER_DECADE = (10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_MOST_STOPS = 150


def usual_range(model: Declaration, name: str, inputs: Inputs) -> tuple[float, float]:
    """The ends of the usual range at the scale of these inputs, widened to hold the input's value."""
    field = model.inputs[name]
    span = field.usual
    scale = _scale(model, span.of, inputs) if span.of else 1.0
    low, high = max(span.low * scale, field.valid.low), min(span.high * scale, field.valid.high)
    if high <= low:
        high = 2 * low
    value = inputs[name]
    if value is not None and field.valid.holds(value) and (value > 0 or not span.ratio):
        low, high = min(low, value), max(high, value)
    return low, high


def _scale(model: Declaration, name: str, inputs: Inputs) -> float:
    """An input at 0 gives no scale, so its default does."""
    size = next((abs(x) for x in (inputs[name], model.defaults[name]) if x), 1.0)
    return min(max(size, 1e-100), 1e100)


def stops(field: Input, low: float, high: float) -> list[float]:
    """Round, valid values from `low` to `high`."""
    low, high = max(low, -1e300), min(high, 1e300)
    if field.usual.ratio:
        decades = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)))
        found = [float(f"{digits}e{decade}") for decade in decades for digits in _PER_DECADE]
        found = [x for x in found if low <= x <= high]
        found = [0.0, *found[:: len(found) // _MOST_STOPS + 1]]
    else:
        step = max(round_step((high - low) / _STEPS), 1 if field.whole else 0)
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        found = [float(f"{count * step:.12g}") for count in counts]
    return sorted({round(x) if field.whole else x for x in found if field.valid.holds(x)})


def round_step(rough: float) -> float:
    """The nearest of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return min((size * power for size in (1, 2, 5, 10)), key=lambda x: abs(math.log(x / rough)))

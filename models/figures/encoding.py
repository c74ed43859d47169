"""What a browser needs to draw a figure: its JSON, and Plotly's own script."""

import base64
import json
import math
from importlib.resources import files
from typing import Any

import numpy as np

from .style import Figure


def plotly_script() -> bytes:
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()


def to_json(figure: Figure) -> str:
    """JSON that is safe inside a script tag. Arrays of floats go as Plotly's typed arrays."""
    try:
        text = _dumps(figure)
    except ValueError:  # Looking through every value is slow, and few figures have a NaN outside an array.
        text = _dumps(_finite(figure))
    return text.replace("<", "\\u003c")


def _dumps(figure: Figure) -> str:
    return json.dumps(figure, separators=(",", ":"), allow_nan=False, default=_from_numpy)


def _from_numpy(value: np.ndarray | np.generic) -> Any:
    if value.dtype.kind == "f" and value.ndim and value.size:
        data = base64.b64encode(value.astype("<f8").tobytes()).decode()
        return {"dtype": "f8", "bdata": data, "shape": ",".join(map(str, value.shape))}
    return _finite(value.tolist())


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(x) for x in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

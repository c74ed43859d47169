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
    return json.dumps(_plain(figure), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(x) for x in value]
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.ndim and value.size:
        data = base64.b64encode(value.astype("<f8").tobytes()).decode()
        return {"dtype": "f8", "bdata": data, "shape": ",".join(map(str, value.shape))}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value

"""Inventory models for joint stock, price and promotion decisions, and analyses of any of them."""

from . import analysis
from .analysis import frames as _frames  # noqa: F401 (registers each `to_frame`)
from .catalog import MODELS
from .core.errors import InputError
from .core.estimate import Estimate
from .core.input_mapping import Product
from .core.model import Model, define_model
from .core.result import Note, Result
from .core.wording import Wording
from .figures import plots as _plots  # noqa: F401 (registers each `plot`)

__all__ = [
    "MODELS",
    "Estimate",
    "InputError",
    "Model",
    "Note",
    "Product",
    "Result",
    "Wording",
    "analysis",
    "define_model",
]

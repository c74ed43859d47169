"""Five inventory models for joint stock, price and promotion decisions, and analyses of any of them."""

from . import analysis
from .catalog import MODELS
from .core.errors import InputError
from .core.model import Model
from .core.result import Note, Result

__all__ = ["MODELS", "InputError", "Model", "Note", "Result", "analysis"]

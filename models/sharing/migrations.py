"""Bringing what an older release wrote up to date, one format at a time."""

from collections.abc import Callable
from typing import Any

from ..catalog import MODELS
from ..core.model import Model

VERSION = 3
OLD_DOUBT = "It was marked as doubtful when it was made."

Stored = dict[str, Any]


def left_out(model: Model, version: int = 0) -> Stored:
    """What a file of this format, or by default any link, means by the inputs that came after it."""
    return {x.name: x.added.left_out for x in model.inputs.values() if x.added and x.added.version > version}


def from_version_1(stored: Stored) -> Stored:
    """It said only in the words of its origin that a product was the user's own, or that a fit was doubtful."""
    origin, estimate = stored.get("origin"), stored.get("estimate")
    if not isinstance(origin, str):
        return stored
    if origin.startswith("Your own product"):
        stored = {"product": stored.get("name"), **stored}
    if isinstance(estimate, dict) and "doubtful fit" in origin:
        stored = stored | {"estimate": {"doubts": [OLD_DOUBT], **estimate}}
    return stored


_STEPS: dict[int, Callable[[Stored], Stored]] = {1: from_version_1, 2: dict}


def upgraded(stored: Any, version: int) -> Any:
    """One stored scenario in today's format. Whatever is damaged stays so, for the reader to name."""
    if not isinstance(stored, dict):
        return stored
    for step in range(version, VERSION):
        stored = _STEPS[step](stored)
    model, inputs = stored.get("model"), stored.get("inputs")
    if isinstance(model, str) and model in MODELS and isinstance(inputs, dict):
        stored = stored | {"inputs": left_out(MODELS[model], version) | inputs}
    return stored

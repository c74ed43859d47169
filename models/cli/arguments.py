"""The arguments that several commands share: a model, and `name=value` settings."""

import argparse
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

from ..catalog import MODELS
from ..core.declarations import Bounded
from ..core.errors import InputError, quoted, unknown_name
from ..core.model import Model
from ..core.wording import exact
from ..data.tables.numbers import PER_CENT_SIGNS, read_number
from ..product.grammar import Role, names, parse, read_setting, read_value

Commands: TypeAlias = Any
"""What `add_subparsers` returns, whose class argparse keeps private."""


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=f"one of {', '.join(MODELS)}")


def find_model(name: str) -> Model:
    if name not in MODELS:
        raise unknown_name(name, MODELS, "a model")
    return MODELS[name]


def check_texts(arguments: argparse.Namespace) -> None:
    """Refuse bytes that are not UTF-8, which no output can hold. A file's name is a `Path`, and may have them."""
    for value in vars(arguments).values():
        for text in value if isinstance(value, list) else [value]:
            if isinstance(text, str) and any("\ud800" <= letter <= "\udfff" for letter in text):
                raise InputError(f"{quoted(text)} is not UTF-8 text. Set your terminal to UTF-8.")


def plain_number(text: str, field: Bounded | None = None) -> str:
    """A number that is written as in a cell, in the spelling of a link. Any other text is left as it is.

    >>> plain_number("20%"), plain_number("1.234,50 €"), plain_number("1.500"), plain_number("last")
    ('0.2', '1234.5', '1.500', 'last')
    """
    reading = read_number(text)
    if not isinstance(parse(text), str) or math.isnan(reading.value()):
        return text
    if reading.is_ambiguous:
        either = f"{exact(reading.point)} or {exact(reading.comma)}"
        raise InputError(f"{quoted(text)} could be {either}. Write the one that you mean.")
    if field and (field.whole or field.unit.is_amount) and any(sign in text for sign in PER_CENT_SIGNS):
        raise InputError(f"`{field.name}` is {quoted(text)}, but must be an amount and not a per cent.")
    return repr(reading.value())


def read_argument(field: Bounded, text: str) -> Any:
    """The checked value of one argument."""
    return read_value(field, plain_number(text, field))


def split_settings(words: list[str]) -> tuple[list[Path], list[str]]:
    """The files and the name=value pairs, since argparse gives a list of files every word that follows it."""
    files = [
        Path(word) for word in words if not re.match(r"[a-z_]+( ?\(.*\))?=", word) or Path(word).exists()
    ]
    return files, [word for word in words if Path(word) not in files]


def read_pairs(words: list[str]) -> dict[str, str]:
    pairs = {name.strip(): text for name, equals, text in (word.partition("=") for word in words) if equals}
    if len(pairs) < len(words):
        raise InputError(f"Write each of {quoted(' '.join(words))} as name=value, and each name only once.")
    return pairs


def read_settings(model: Model, settings: Iterable[str]) -> dict[Role, dict[str, Any]]:
    """Checked values by role: "inputs", "held", "current", and "scenario" for today's price."""
    found: dict[Role, dict[str, Any]] = {"inputs": {}, "held": {}, "current": {}, "scenario": {}}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"{quoted(setting)} must be written as name=value.")
        if known := names(model).get(name := name.strip()):
            text = plain_number(text, known[1])
        role, plain, value = read_setting(model, name, text)
        if plain in found[role]:
            raise InputError(f"`{name}` is given twice.", (name,))
        found[role][plain] = value
    return found

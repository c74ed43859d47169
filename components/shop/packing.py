"""A file and its choices as texts that a browser can keep."""

import base64
import datetime as dt
import json
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np

from models.core.estimate import Estimate, read_estimate

# Browsers give a tab about five million characters, which two pages share.
MOST_CHARACTERS = 2_000_000
_MOST_BYTES = 20_000_000


def pack(data: bytes) -> str | None:
    """None if it is too large to keep.

    >>> unpack(pack(b"units,price"))
    b'units,price'
    """
    if len(data) > _MOST_BYTES:
        return None
    text = base64.b64encode(zlib.compress(data, 4)).decode()
    return text if len(text) <= MOST_CHARACTERS else None


def unpack(text: str | None) -> bytes | None:
    """None if there is no text, or it is damaged."""
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.b64decode(text or ""), _MOST_BYTES + 1)
    except (ValueError, zlib.error):
        return None
    return data if stream.eof else None


def pack_values(values: dict[str, Any]) -> str | None:
    """Numbers, texts, dates and estimates, in any lists, tuples, sets and dictionaries."""
    return pack(json.dumps(_tagged(values)).encode())


def unpack_values(text: str | None) -> dict[str, Any] | None:
    try:
        values = json.loads(unpack(text) or b"", object_hook=_untagged)
    except (LookupError, RecursionError, TypeError, ValueError):
        return None
    return values if isinstance(values, dict) else None


def _tagged(value: Any) -> Any:
    """JSON would turn a tuple into a list and a number into a key's text, so each names its kind."""
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        return {"dict": [[_tagged(key), _tagged(x)] for key, x in value.items()]}
    if isinstance(value, list | tuple | set):
        kind = next(kind for kind in (list, tuple, set) if isinstance(value, kind))
        return {kind.__name__: [_tagged(x) for x in value]}
    if isinstance(value, dt.date):
        return {"datetime" if isinstance(value, dt.datetime) else "date": value.isoformat()}
    if isinstance(value, Estimate):
        return {"estimate": json.dumps(asdict(value))}
    raise TypeError(f"A choice must be plain data, so that the browser can keep it: {type(value)}")


def _estimate(text: str) -> Estimate:
    return read_estimate(json.loads(text))


_KINDS: dict[str, Any] = {
    "dict": dict, "list": list, "tuple": tuple, "set": set, "estimate": _estimate,
    "date": dt.date.fromisoformat, "datetime": dt.datetime.fromisoformat,
}  # fmt: skip


def _untagged(tagged: dict[str, Any]) -> Any:
    ((kind, value),) = tagged.items()
    return _KINDS[kind](value)

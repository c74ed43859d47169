"""A phone's call, checked and answered.

Status 400 is a refusal to show, 409 a seat under another name, 410 a lost seat, and 503 a reason to retry.
"""

import json
from functools import cache
from typing import Any, TypeVar

from starlette.responses import JSONResponse, Response

from models import InputError
from models.classroom.phone import screen
from models.classroom.store import GoneError, StoreError, the_store
from models.classroom.students import Door, SeatedError, Student
from models.core.declarations import Decision
from models.core.wording import from_screen

from ..runtime.requests import refusal
from ..widgets.typed_numbers import decimal_mark, read_typed

T = TypeVar("T")

_door = cache(Door)


def reply(call: str, body: bytes, address: str) -> Response:
    try:
        asked = _parsed(body)
        student = Student(the_store(), _field(asked, "key", str))
        if call == "join":
            code, name = _field(asked, "code", str), _field(asked, "name", str)
            _door(student.store).join(code, name, student.key, address, rename=asked.get("rename") is True)
        elif call == "answer":
            _answer(student, asked)
        elif student.seat().stage == asked.get("stage"):
            return Response(status_code=204)
        return JSONResponse(screen(student))
    except SeatedError as error:
        return JSONResponse({"error": str(error), "name": error.name}, 409)
    except StoreError:
        return refusal(503, "The server cannot use its rooms. The teacher's page says why.")
    except InputError as error:
        return refusal(410 if isinstance(error, GoneError) else 400, str(error))


def _parsed(body: bytes) -> dict[str, Any]:
    try:
        return _field({"request": json.loads(body)}, "request", dict)
    except (ValueError, RecursionError):
        raise InputError("A request must be a JSON object.") from None


def _field(asked: dict[str, Any], name: str, kind: type[T], default: T | None = None) -> T:
    if not isinstance(value := asked.get(name, default), kind):
        raise InputError(f"The request has no usable “{name}”. Reload the page.")
    return value


def _answer(student: Student, asked: dict[str, Any]) -> None:
    texts, mark = _field(asked, "texts", dict, {}), decimal_mark(_field(asked, "language", str, "")[:35])

    def read(decision: Decision) -> float | None:
        return from_screen(decision, read_typed(_field(texts, decision.name, str, ""), decision, mark).value)

    activity, number = _field(asked, "activity", int), _field(asked, "number", int)
    student.answer(activity, number, read=read, vote=_field(asked, "vote", str, ""))

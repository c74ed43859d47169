"""The body of a request to one of our routes, checked and bounded."""

import asyncio

from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

_READING_SECONDS = 5


async def json_body(request: Request, most_bytes: int) -> bytes | tuple[int, str]:
    """The body, not yet parsed, or else the status and reason with which to refuse it."""
    # Another site's page cannot send this type without asking first, and is never told yes.
    if request.headers.get("Content-Type", "").partition(";")[0] != "application/json":
        return 415, "A request must be application/json."
    body = b""
    try:
        async with asyncio.timeout(_READING_SECONDS):
            async for chunk in request.stream():
                if len(body := body + chunk) > most_bytes:
                    return 413, f"A request may have at most {most_bytes:,} bytes."
    except (TimeoutError, ClientDisconnect):
        return 408, "The request did not arrive whole."
    return body


def refusal(status: int, reason: str) -> Response:
    # A reason may quote text that is no valid Unicode.
    return JSONResponse({"error": reason.encode("utf-8", "replace").decode()}, status)

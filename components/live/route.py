"""The route that serves frames. It keeps nothing between requests, and bounds their size and number."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from ..requests import json_body
from .lanes import Lane, refusal
from .page import ROUTE
from .scripts import SCRIPTS

MOST_BYTES = 32_768

# Answers have a lane of their own, so that they never wait behind charts.
LANES = {
    lane.name: lane for lane in (Lane("answer", most_waiting=64, helpers=2), Lane("charts", most_waiting=4))
}


async def _serve(request: Request) -> Response:
    status, text = await _reply(request)
    # Compressing a frame would save little, and hold up every other request.
    return Response(
        text, status, {"Cache-Control": "no-store", "Content-Encoding": "identity"}, "application/json"
    )


async def _reply(request: Request) -> tuple[int, bytes]:
    lane = LANES.get(request.path_params["lane"])
    if lane is None:
        return refusal(404, "A frame is of the answer or of the charts.")
    body = await json_body(request, MOST_BYTES)
    return await lane.reply(body) if isinstance(body, bytes) else refusal(*body)


# Any prefix matches, for a dashboard served below a base path.
ROUTES = [SCRIPTS, Route(f"/{{prefix:path}}{ROUTE}/{{lane}}", _serve, methods=["POST"])]

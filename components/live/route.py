"""The route that serves frames. It keeps nothing between requests, and bounds their size and number."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from ..model_page.sliders import ROUTE
from ..runtime.assets import SCRIPTS
from ..runtime.requests import json_body
from .queues import FrameQueue, refusal

MOST_BYTES = 32_768

# Answers have a queue of their own, so that they never wait behind charts.
QUEUES = {
    queue.name: queue
    for queue in (FrameQueue("answer", most_waiting=64, workers=2), FrameQueue("charts", most_waiting=4))
}


async def _serve(request: Request) -> Response:
    status, text = await _reply(request)
    # Compressing a frame would save little, and hold up every other request.
    return Response(
        text, status, {"Cache-Control": "no-store", "Content-Encoding": "identity"}, "application/json"
    )


async def _reply(request: Request) -> tuple[int, bytes]:
    queue = QUEUES.get(request.path_params["queue"])
    if queue is None:
        return refusal(404, "A frame is of the answer or of the charts.")
    body = await json_body(request, MOST_BYTES)
    return await queue.reply(body) if isinstance(body, bytes) else refusal(*body)


# Any prefix matches, for a dashboard served below a base path.
ROUTES = [SCRIPTS, Route(f"/{{prefix:path}}{ROUTE}/{{queue}}", _serve, methods=["POST"])]

"""The route that serves frames. It keeps nothing between requests, and bounds their size and number."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from models import MODELS
from models.core.memo import is_slow

from ..model_page.sliders import ROUTE
from ..runtime.assets import SCRIPTS
from ..runtime.render_lock import numbers_served
from ..runtime.requests import json_body
from .queues import FrameQueue, refusal

MOST_BYTES = 32_768

# A quick answer never waits behind a slow model's, nor any answer behind charts.
QUEUES = {
    "answer": FrameQueue("answer", most_waiting=64),
    "slow": FrameQueue("answer", most_waiting=64),
    "charts": FrameQueue("charts", most_waiting=4),
}


async def _serve(request: Request) -> Response:
    status, text = await _reply(request)
    # Compressing a frame would save little, and hold up every other request.
    return Response(
        text, status, {"Cache-Control": "no-store", "Content-Encoding": "identity"}, "application/json"
    )


async def _reply(request: Request) -> tuple[int, bytes]:
    name, model = request.path_params["queue"], MODELS.get(request.query_params.get("model", ""))
    if name not in ("answer", "charts"):
        return refusal(404, "A frame is of the answer or of the charts.")
    body = await json_body(request, MOST_BYTES)
    if not isinstance(body, bytes):
        return refusal(*body)
    if name == "charts":
        return await QUEUES[name].reply(body)
    numbers_served.clear()
    try:
        return await QUEUES["slow" if model and is_slow(model) else name].reply(body)
    finally:
        if not (QUEUES["answer"].waiting or QUEUES["slow"].waiting):
            numbers_served.set()


# Any prefix matches, for a dashboard served below a base path.
ROUTES = [SCRIPTS, Route(f"/{{prefix:path}}{ROUTE}/{{queue}}", _serve, methods=["POST"])]

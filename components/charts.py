"""Plotly charts that update in place, so that they are quick and the user's rotation survives."""

import gzip
from functools import cache
from importlib.metadata import version

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from models.figures.encoding import plotly_script, to_json
from models.figures.style import Figure

from .browser import mount

_SCRIPT = f"plotly-{version('plotly')}.min.js"


def chart(figure: Figure, *, key: str, description: str, height: int = 380) -> None:
    """Draw a figure. `description` says what it shows, for a screen reader."""
    data = {
        "figure": to_json(figure),
        "name": key,
        "description": description,
        "height": height,
        "script": _SCRIPT,
    }
    mount("chart", key=f"chart_{key}", data=data, height=height)


@cache
def _packed_script() -> bytes:
    return gzip.compress(plotly_script(), compresslevel=4)


def _serve_script(request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return Response(
            _packed_script(), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript"
        )
    return Response(plotly_script(), headers=headers, media_type="text/javascript")


# The script comes from the installed package, so no network is needed. Any prefix matches, for a
# dashboard served below a base path.
ROUTES = [Route(f"/{{prefix:path}}{_SCRIPT}", _serve_script)]

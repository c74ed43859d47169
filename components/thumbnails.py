"""The picture on each model's card. The browser asks for them, so Home does not wait for seven solves."""

from functools import cache

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from models import MODELS
from models.figures.pictures import thumbnail

_FOLDER = "thumbnails"


def card_key(model_id: str) -> str:
    return f"model_card_{model_id}"


def cards_style() -> str:
    rules = (
        f".st-key-{card_key(name)} {{ background-image: url({_FOLDER}/{name}.svg); }}" for name in MODELS
    )
    return f"<style>{''.join(rules)}</style>"


@cache
def _picture(model_id: str) -> str:
    model = MODELS[model_id]
    return thumbnail(model.presentation.pictures(model.solve(**model.examples[0].inputs))[0])


def _serve(request: Request) -> Response:
    if (model_id := request.path_params["model"]) not in MODELS:
        return Response(status_code=404)
    return Response(_picture(model_id), media_type="image/svg+xml")


# Any prefix matches, for a dashboard served below a base path.
ROUTES = [Route(f"/{{prefix:path}}{_FOLDER}/{{model}}.svg", _serve)]

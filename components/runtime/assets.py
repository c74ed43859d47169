"""Our own scripts, styles and images. The modules in assets/live are served, so that they can import one another."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from .render_lock import give_way


@cache
def asset(name: str) -> str:
    return (Path(__file__).parents[1] / "assets" / name).read_text(encoding="utf-8")


def add_style(name: str) -> None:
    """Apply assets/<name>.css for as long as each run asks for it."""
    st.html(f"<style>{asset(f'{name}.css')}</style>")


def mount(name: str, **options: Any) -> Any:
    """Run assets/<name>.js as a Streamlit component.

    It is registered on every use, since the registry belongs to a runtime that can be newer than
    this module. Registering the same script again changes nothing.
    """
    give_way()
    component = st.components.v2.component(f"shelflab_{name}", js=asset(f"{name}.js"), isolate_styles=False)
    return component(**options)


_FOLDER = Path(__file__).parents[1] / "assets" / "live"


@cache
def _modules() -> dict[str, bytes]:
    return {file.stem: file.read_bytes() for file in sorted(_FOLDER.glob("*.js"))}


@cache
def script_address(name: str) -> str:
    """Relative to any page. It changes with the scripts, so browsers can keep them for good."""
    version = hashlib.sha256(b"".join(_modules().values())).hexdigest()[:12]
    return f"live-scripts/{version}/{name}.js"


async def _serve_script(request: Request) -> Response:
    module = _modules().get(request.path_params["name"])
    if module is None:
        return Response(status_code=404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return Response(module, headers=headers, media_type="text/javascript")


SCRIPTS = Route("/{prefix:path}live-scripts/{version}/{name}.js", _serve_script)

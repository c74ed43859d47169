"""The dashboard, with a route that counts the uploads in its memory."""

import gc
import sys
from pathlib import Path

import streamlit as st
from starlette.responses import JSONResponse
from starlette.routing import Route
from streamlit.runtime import Runtime

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from components import navigation
from components.hosting import lifespan
from components.shop.files import upload
from components.shop.shop_state import ShopState, shop_state_of


def page():
    st.title("Uploads")
    state = shop_state_of("fit")
    upload(state, "A file")
    st.text(f"Holding {state.name}")


def count(request):
    stored = sum(map(len, Runtime.instance().uploaded_file_mgr.file_storage.values()))
    held = sum(type(each) is ShopState and each.data is not None for each in gc.get_objects())
    return JSONResponse({"stored": stored, "held": held})


def main():
    navigation.run_page(st.navigation([st.Page(page)]))


app = st.App(main, routes=[Route("/count", count)], lifespan=lifespan)

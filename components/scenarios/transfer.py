"""Scenarios into and out of a file."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from models import InputError
from models.sharing import Scenario, read_scenarios, write_scenarios
from models.sharing.files import MOST_BYTES

from ..address import write_query
from ..downloads import File, ask_for, download_button
from ..server import expect_upload
from ..uploads import take_upload
from .library import library

_FILE = "shelflab-scenarios.json"
_UPLOADS = "scenario-uploads"


def export_button(scenarios: Sequence[Scenario], label: str, **options: Any) -> None:
    download_button(label, partial(_contents, scenarios), _FILE, disabled=not scenarios, **options)


def export_now(scenario: Scenario) -> None:
    """Download one scenario, as the last step of a callback."""
    ask_for("scenario", File(_FILE, partial(_contents, [scenario])))


def _contents(scenarios: Sequence[Scenario]) -> bytes:
    return write_scenarios(scenarios).encode()


def import_box() -> None:
    uploads = st.session_state.get(_UPLOADS, 0)
    key = f"scenario-file-{uploads}"

    def take() -> None:
        if file := take_upload(key):
            # A new key empties the box, so that the same file can be chosen again.
            st.session_state[_UPLOADS] = uploads + 1
            _import(file.getvalue())

    expect_upload()
    st.file_uploader("Import a scenario file", key=key, on_change=take, max_upload_size=MOST_BYTES // 10**6)


def _import(contents: bytes) -> None:
    try:
        scenarios = read_scenarios(contents)
    except InputError as error:
        library().storage.tell(f"Nothing was imported. {str(error).replace('`', '')}", good=False)
        return
    library().take_in(scenarios)
    if scenarios:
        write_query({"model": scenarios[0].model})

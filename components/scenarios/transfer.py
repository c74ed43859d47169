"""Scenarios into and out of a file."""

from collections.abc import Sequence
from typing import Any

from models import InputError
from models.sharing import Scenario, read_scenarios, write_scenarios
from models.sharing.files import MOST_BYTES

from ..address import write_query
from ..downloads import download_button
from ..uploads import upload_box
from .library import library

_FILE = "shelflab-scenarios.json"


def export_button(scenarios: Sequence[Scenario], label: str, **options: Any) -> None:
    download_button(
        label, lambda: write_scenarios(scenarios).encode(), _FILE, disabled=not scenarios, **options
    )


def import_box() -> None:
    upload_box("Import a scenario file", _import, key="scenario-file", max_upload_size=MOST_BYTES // 10**6)


def _import(name: str, contents: bytes) -> None:
    try:
        scenarios = read_scenarios(contents)
    except InputError as error:
        library().storage.tell(f"Nothing was imported. {str(error).replace('`', '')}", good=False)
        return
    library().take_in(scenarios)
    if scenarios:
        write_query({"model": scenarios[0].model})

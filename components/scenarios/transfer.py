"""Scenarios into and out of a file."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from models import InputError
from models.sharing import Scenario, read_scenarios, write_scenarios
from models.sharing.files import MOST_BYTES

from ..address import write_query
from ..downloads import File, ask_for, download_button
from ..uploads import upload_box
from .library import library

_FILE = "shelflab-scenarios.json"


def export_button(scenarios: Sequence[Scenario], label: str, **options: Any) -> None:
    download_button(label, partial(_contents, scenarios), _FILE, disabled=not scenarios, **options)


def export_now(scenario: Scenario) -> None:
    """Download one scenario, as the last step of a callback."""
    ask_for("scenario", File(_FILE, partial(_contents, [scenario])))


def _contents(scenarios: Sequence[Scenario]) -> bytes:
    return write_scenarios(scenarios).encode()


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

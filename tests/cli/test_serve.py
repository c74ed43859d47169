"""The names that the dashboard answers to."""

import os
import socket
import tomllib

import pytest

from models.cli import main
from tests.project.copies import ROOT

NAMES = "STREAMLIT_SERVER_ALLOWED_HOSTS"


def test_by_default_only_this_computers_own_names_connect():
    allowed = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())["server"]["allowedHosts"]
    assert "127.0.0.1" in allowed and "*" not in allowed


@pytest.mark.parametrize(
    ("host", "given", "allowed"),
    [("127.0.0.1", None, None), ("0.0.0.0", None, "*"), ("0.0.0.0", "shop", "shop")],
)
def test_opening_it_to_a_network_lets_others_connect(monkeypatch, host, given, allowed):
    monkeypatch.setattr(os, "environ", {NAMES: given} if given else {})
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("subprocess.call", lambda _: 0)
    assert main(["--host", host, "--no-browser"]) == 0
    assert os.environ.get(NAMES) == allowed


def test_a_port_that_is_taken_gets_one_line(monkeypatch, capsys):
    monkeypatch.setattr(os, "execv", pytest.fail)
    with socket.create_server(("127.0.0.1", 0)) as other:
        assert main(["--port", str(other.getsockname()[1])]) == 2
    assert "Change --host or --port" in capsys.readouterr().err

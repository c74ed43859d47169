"""`shelflab` with no command: the dashboard."""

import argparse
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

from ..classroom.store import FOLDER_VARIABLE
from ..core.errors import InputError

APP = Path(__file__).resolve().parents[2] / "app.py"
# `python -m streamlit`, with our way of stopping.
_STREAMLIT = (
    f"import runpy; runpy.run_path({str(APP.parent)!r})['stop_at_ctrl_c']();"
    "runpy.run_module('streamlit', run_name='__main__')"
)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next that is free")
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="ADDRESS", help="default: %(default)s, this computer only"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="FOLDER",
        help="where a class's rooms are kept; default: your user data folder",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    _check_address(arguments.host, arguments.port)
    # A fresh interpreter, since the app imports `models` and this process has `shelflab.models`.
    command = [sys.executable, "-P", "-c", _STREAMLIT, "run", str(APP), f"--server.address={arguments.host}"]
    if arguments.port is not None:
        command.append(f"--server.port={arguments.port}")
    if arguments.data_dir:
        folder = arguments.data_dir.expanduser().resolve()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--data-dir must be a folder, but {folder} is a file.")
        os.environ[FOLDER_VARIABLE] = str(folder)
    if arguments.no_browser:
        command.append("--server.headless=true")
    # Streamlit takes Linux without a display to have no browser, but WSL and remote editors lend it one.
    os.environ.setdefault("STREAMLIT_SERVER_HEADLESS", "false")
    if arguments.host not in ("127.0.0.1", "localhost", "::1"):
        # Others come by names that are not known here.
        os.environ.setdefault("STREAMLIT_SERVER_ALLOWED_HOSTS", "*")
    if os.name == "posix":
        os.execv(sys.executable, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # The server gets Ctrl-C too, and says that it stopped.
    return subprocess.call(command)


def _check_address(host: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError(f"The port is {port}, but must be from 1 to 65535.")
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as trial:
            trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
            trial.bind((host, port or 0))
    except OSError as error:
        place = f"{host}, port {port}" if port else host
        raise InputError(f"Cannot listen on {place}: {error.strerror}. Change --host or --port.") from None

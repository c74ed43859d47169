"""`shelflab` with no command: the dashboard."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from ..classroom.place import FOLDER_VARIABLE
from ..core.errors import InputError

APP = Path(__file__).resolve().parents[2] / "app.py"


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
    # A fresh interpreter, since the app imports `models` and this process has `shelflab.models`.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP), f"--server.address={arguments.host}"]
    if arguments.port is not None:
        if not 0 < arguments.port < 65536:
            raise InputError(f"The port is {arguments.port}, but must be from 1 to 65535.")
        command.append(f"--server.port={arguments.port}")
    if arguments.data_dir:
        folder = arguments.data_dir.expanduser().resolve()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--data-dir must be a folder, but {folder} is a file.")
        os.environ[FOLDER_VARIABLE] = str(folder)
    if arguments.no_browser:
        command.append("--server.headless=true")
    if arguments.host in ("0.0.0.0", "::"):
        # Or Streamlit asks an outside service for this computer's address.
        command.append("--browser.serverAddress=localhost")
    if arguments.host not in ("127.0.0.1", "localhost", "::1"):
        # Others come by names that are not known here.
        os.environ.setdefault("STREAMLIT_SERVER_ALLOWED_HOSTS", "*")
    if os.name == "posix":
        os.execv(sys.executable, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0

"""Writing a command's output so that a failure leaves the old file as it was."""

import contextlib
import os
import secrets
import signal
import stat
from pathlib import Path

from ..core.errors import InputError


def write_file(path: Path, data: bytes) -> None:
    """Write beside `path`, then rename. A link is followed, and a file keeps its permissions."""
    target = Path(os.path.realpath(path))
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A pipe or a device has no old contents, and must stay what it is.
        else:
            _replace(target, data)
    except OSError as error:
        kept = " The file is as it was." if os.path.isfile(target) else ""  # noqa: PTH113
        raise InputError(f"Cannot write {path}: {error.strerror}.{kept}") from None


def _replace(target: Path, data: bytes) -> None:
    mode = None
    if target.exists():
        target.open("ab").close()  # Renaming alone would replace a file that is marked read-only.
        mode = stat.S_IMODE(target.stat().st_mode)
    draft = target.with_name(f".shelflab-{secrets.token_hex(6)}.tmp")
    # Elsewhere Ctrl-C ends the command on the spot. Here it must leave time to remove the draft.
    if callable(on_ctrl_c := signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with draft.open("xb") as file:
            if mode is not None:
                with contextlib.suppress(OSError):  # Some drives have no permissions.
                    draft.chmod(mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
        signal.signal(signal.SIGINT, on_ctrl_c)

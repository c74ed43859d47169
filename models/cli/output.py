"""A command's output: a whole result alone on standard output, files that are replaced safely, and a progress bar."""

import contextlib
import io
import os
import secrets
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..core.errors import InputError
from ..core.progress import progress

_STDOUT, _STDERR = 1, 2


class _Output(io.BufferedWriter):
    """Writes everything at once, or says why not. Python's unbuffered stream ignores a short write."""

    def write(self, data: Any) -> int:
        try:
            size = super().write(data)
            self.flush()
        except OSError as error:
            discard(self.fileno())  # or what is left would fail again at exit
            if isinstance(error, BrokenPipeError):  # The reader has all that it wants, as `head` does.
                raise SystemExit(0) from None
            raise InputError(f"Cannot write the result to standard output: {error.strerror}.") from None
        return size


def prepare_streams() -> None:
    """Give Python a standard output of its own, unless a program that calls us has replaced it."""
    if sys.stdout is not sys.__stdout__:
        return
    # A stream that was closed before we started. `print` would send messages to standard output.
    if sys.stderr is None:
        discard(_STDERR)
        sys.stderr = os.fdopen(_STDERR, "w", closefd=False)
    if sys.stdout is None:
        os.dup2(os.open(os.devnull, os.O_RDONLY), _STDOUT)  # Writing to it fails, as it must.
    raw = os.fdopen(os.dup(_STDOUT), "wb", buffering=0)
    sys.stdout = io.TextIOWrapper(_Output(raw), "utf-8", "backslashreplace", write_through=True)
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")


def silence_libraries() -> None:
    """HiGHS prints from C++, where only the descriptor can stop it. C flushes at exit, so this is for good."""
    if isinstance(getattr(sys.stdout, "buffer", None), _Output):
        discard(_STDOUT)


def say(message: str) -> None:
    """A command's last line. If even that cannot be written, the exit status must still be ours."""
    try:
        print(f"shelflab: {message}", file=sys.stderr, flush=True)
    except OSError:
        discard(_STDERR)


def discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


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


@contextmanager
def progress_bar(quiet_seconds: float = 0.5) -> Iterator[None]:
    """Draw each step's progress on standard error, unless that is a file or a pipe."""
    shape = "{percentage:3.0f}% |{bar:30}|"
    with (
        tqdm(total=1, bar_format=shape, delay=quiet_seconds, miniters=0, leave=False, disable=None) as bar,
        progress(lambda done: bar.update(min(done, 1) - bar.n)),
    ):
        yield

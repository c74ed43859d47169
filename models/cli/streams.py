"""A command's standard output holds its result alone and whole, or else the command fails."""

import io
import os
import sys
from typing import Any

from ..core.errors import InputError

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

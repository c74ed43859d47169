"""Where the `shelflab` command starts, before the library is loaded. In a checkout, `python .` runs it."""

import os
import signal
import sys
from contextlib import suppress
from importlib import import_module


def main() -> int:
    stop_at_ctrl_c()
    # Our matrices are small. More threads only take memory, and OpenBLAS fakes a Ctrl-C if it cannot start one.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        commands = import_module(f"{__package__}.models.cli" if __package__ else "models.cli")
    except (ImportError, MemoryError) as error:
        cause = str(error).strip().rpartition("\n")[2] or "There is not enough memory."
        print(f"shelflab: Cannot start. {cause}", file=sys.stderr)
        return 2
    status: int = commands.main()
    return status


def stop_at_ctrl_c() -> None:
    """End at once. Libraries turn a KeyboardInterrupt into other errors, or finish a workbook first."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _stop)


def _stop(*_: object) -> None:
    with suppress(OSError):
        os.write(2, b"\n" * os.isatty(2) + b"shelflab: stopped.\n")
    os._exit(130)


if __name__ == "__main__":
    sys.exit(main())

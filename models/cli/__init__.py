"""The `shelflab` command.

Exit status: 0 when all was done, 1 when some rows were refused and the rest written, 2 when nothing
could be done, and 130 after Ctrl-C.
"""

import argparse
import runpy
import traceback
from collections.abc import Sequence

from ..core.errors import InputError
from . import batch, fit, orders, prices, promotions, report, sales, serve, solve
from .arguments import check_texts
from .output import prepare_streams, say, silence_libraries

# Each has `add_to(commands)`, which sets `run(arguments) -> exit status` as its parser's default.
COMMANDS = (
    solve,
    sales,
    fit,
    prices,
    promotions,
    orders,
    batch,
    report,
)  # fmt: skip


def main(argv: Sequence[str] | None = None) -> int:
    """Every command passes through here, so it needs only to print its result and raise `InputError`."""
    try:
        prepare_streams()
        arguments = _parse(argv)
        if arguments.run is not serve.run:
            silence_libraries()
        return arguments.run(arguments)
    except KeyboardInterrupt:
        say("stopped.")
        return 130
    except InputError as error:
        message = str(error)
    except MemoryError:
        message = "There is not enough memory. Close other programs, or use a smaller file."
    except ImportError as error:  # Also how a lack of memory shows while a library loads.
        message = "Cannot load a library: " + str(error).strip().rpartition("\n")[2]
    except OSError as error:
        message = f"{error.filename or 'error'}: {error.strerror or error}"
    except Exception:  # Python's own status would be 1, which says that a result was written.
        message = f"This is a fault in Shelflab.\n{traceback.format_exc().rstrip()}"
    say(message)
    return 2


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="shelflab",
        description="Joint stock, price and promotion decisions. With no command, starts the dashboard.",
    )
    version = runpy.run_path(str(serve.APP.with_name("__init__.py")))["__version__"]
    parser.add_argument("--version", action="version", version=f"shelflab {version}")
    serve.add_options(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in COMMANDS:
        command.add_to(commands)
    arguments, rest = parser.parse_known_args(argv)
    # argparse cannot mix options into a list of positionals, as in `solve markup --json list_cost=2`.
    if hasattr(arguments, "settings") and not any(word.startswith("-") for word in rest):
        arguments.settings += rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    check_texts(arguments)
    return arguments

"""The `pwt` command. Exit status: 0 done, 1 findings or a failed download, 2 bad input.

Each module here adds its commands to the parser, and `common` holds what they share.
"""

import argparse
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from .._support.checks import InputError
from . import compiling, marking, packing, paper, planning, touring
from .common import say

INTERRUPTED = 130  # these two are what a shell reports for SIGINT and SIGPIPE
BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the words after ``pwt``, by default the process's own, and return the exit status.

    An error is printed, and never raised.
    """
    argv = list(sys.argv[1:] if argv is None else argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show
    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", UserWarning)
            args = _parser().parse_args(argv, argparse.Namespace(argv=argv))
            status: int = args.run(args) or 0
        print(end="", flush=True)
    except BrokenPipeError:  # its reader has seen enough, as `head` has
        return BROKEN_PIPE
    except InputError as error:
        for line in str(error).split("\n"):
            say(f"error: {line}")
        return 2
    except OSError as error:
        say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    for note in notes:
        say(f"note: {note.message}")
    return status


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pwt", description="Packing While Traveling.")
    parser.add_argument("--version", action="version", version=f"pwtlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (packing, touring, marking, planning, paper, compiling):
        for name, (add_arguments, run) in module.COMMANDS.items():
            command = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
            add_arguments(command)
            command.set_defaults(run=run)
    return parser

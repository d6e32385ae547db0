"""The `pwt` command. Exit status: 0 done, 1 a failed download or reproduction, 2 bad input."""

import argparse
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from .. import InputError, __version__
from . import paper, reports, solving

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    argv = list(sys.argv[1:] if argv is None else argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show
    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", UserWarning)
            args = _parser().parse_args(argv, argparse.Namespace(argv=argv))
            status = args.run(args) or 0
        for note in notes:
            _say(f"note: {note.message}")
        return status
    except InputError as error:
        _say(f"error: {error}")
        return 2
    except OSError as error:
        _say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return INTERRUPTED


def _say(message: str) -> None:
    print("pwt:", "".join(c if c.isprintable() else " " for c in message), file=sys.stderr)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pwt", description="Packing While Traveling.")
    parser.add_argument("--version", action="version", version=f"pwtlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (solving, reports, paper):
        module.register(commands)
    return parser

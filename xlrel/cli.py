"""The `xlrel` command line. Exit 0 means done, 1 that `doctor` found a problem, 2 bad input."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence

from xlrel import __version__
from xlrel.commands import assessing, books, hosting
from xlrel.errors import InputError
from xlrel.phrases import printable


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlrel", description="Judge the reliability of lots from small samples."
    )
    parser.add_argument("--version", action="version", version=f"xlrel {__version__}")
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    for commands in (books, assessing, hosting):
        commands.declare(choices)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a lot's name may not fit the console's code page
            stream.reconfigure(errors="replace")
    # Idle BLAS threads cost time and address space, and a large register is millions of objects
    # that form no cycles.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    given = _parser().parse_args(arguments)
    try:
        return given.run(given)
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    except MemoryError:
        print("Memory ran out. Close other programs, or split the register.", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130

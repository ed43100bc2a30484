"""The `xlrel` command line. Exit 0 means done, 1 that `doctor` found a problem, 2 bad input."""

import argparse
import atexit
import contextlib
import errno
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

from xlrel import __version__
from xlrel.errors import InputError
from xlrel.phrases import printable

# The modules of xlrel.commands, in the order of the help. Each has `declare(choices)`.
_COMMANDS = (
    "books",
    "assessing",
    "_certifying",
    "hosting",
    "_importing",
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlrel", description="Judge the reliability of lots from small samples."
    )
    parser.add_argument("--version", action="version", version=f"xlrel {__version__}")
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in _COMMANDS:
        importlib.import_module(f"xlrel.commands.{name}").declare(choices)
    return parser


def _drop_output() -> None:
    """Python would try to write what is left once more as it ends, and fail again."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _refuse(words: str) -> int:
    with contextlib.suppress(OSError):  # the message may be bound for the same full disk
        print(printable(words), file=sys.stderr)
    return 2


def main(arguments: Sequence[str] | None = None) -> int:
    return _run(_parser().parse_args(arguments))


def _run(given: argparse.Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a lot's name may not fit the console's code page
            stream.reconfigure(errors="replace")
    # Idle BLAS threads cost time and address space, and a large register is millions of objects
    # that form no cycles.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)  # or Python would search them all once more as it ends
    try:
        code = given.run(given)
        print(end="", flush=True)  # short output waits in a buffer, and would fail unseen
        return code
    except InputError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("Memory ran out. Close other programs, or split the register.")
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        _drop_output()
        return 0
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        _drop_output()
        return _refuse(
            "The output is incomplete, because the disk is full. Make room, or choose another "
            "drive, and run the command again."
        )
    except KeyboardInterrupt:
        return 130

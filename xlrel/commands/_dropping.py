"""What the drop shortcuts run: `python -m xlrel.commands._dropping ACTION -- FILE...`."""

import argparse
from pathlib import Path

from xlrel import cli
from xlrel.commands import _buttons, reporting
from xlrel.commands._advice import is_register
from xlrel.commands.flavours import usual_suffix
from xlrel.errors import InputError

_HOW = (
    "Nothing was imported.\n"
    "Drag one saved spreadsheet onto this shortcut, and it becomes a new register. To add it to a "
    "register that you have, select both files and drag them here together."
)


def _import(given: argparse.Namespace) -> int:
    registers = [path for path in given.files if len(given.files) > 1 and is_register(path)]
    others = [path for path in given.files if path not in registers]
    if len(others) != 1 or len(registers) > 1:
        raise InputError(_HOW)
    into = str(registers[0].absolute()) if registers else ""
    file = str(others[0].absolute())
    reply = _buttons.press("import", into, file, usual_suffix(), again=reporting._DROP_AGAIN)
    print("\n".join([reply.message, *(f"Opening {path}" for path in reply.files)]).strip())
    reporting._open_all(reply)
    return 2 if reply.faulty else 0


def parser() -> argparse.ArgumentParser:
    found = argparse.ArgumentParser()
    actions = found.add_subparsers(required=True)
    for key, run in (("report", reporting.report), ("import", _import)):
        action = actions.add_parser(key)
        action.add_argument("files", nargs="*", type=Path)
        action.set_defaults(run=run)
    return found


if __name__ == "__main__":
    raise SystemExit(cli._run(parser().parse_args()))

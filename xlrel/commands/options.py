"""What the commands' arguments have in common."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlrel.errors import InputError


def add_command(
    choices: Any, run: Callable[..., int], words: str, writes: bool = True
) -> argparse.ArgumentParser:
    """List the function `run` as a command: `pull_list` as pull-list, and `import_` as import."""
    name = run.__name__.strip("_").replace("_", "-")
    command = choices.add_parser(name, help=words, description=words)
    command.set_defaults(run=run)
    if writes:
        command.add_argument("--force", action="store_true", help="replace existing files")
    return command


def with_suffix(path: Path, *allowed: str) -> Path:
    if path.suffix.lower() not in allowed:
        raise InputError(f"{path} must end in {' or '.join(allowed)}. Change the name.")
    return path

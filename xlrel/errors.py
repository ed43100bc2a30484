"""The errors that users are meant to read."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the remedy."""


class FileError(InputError):
    """A file that cannot be read or written."""


class Faults(InputError):
    """Several faults found in one pass, one to a line."""

    def __init__(self, faults: Sequence[str]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(self.faults))

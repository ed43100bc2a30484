"""The errors that users are meant to read."""

from collections.abc import Sequence

from xlrel._schema.findings import Finding, Offer, Severity


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the remedy.

    Where the reader raised it, `findings` has the same as values, without the terminal's flags.
    """

    findings: tuple[Finding, ...] = ()
    _known: tuple[Offer, ...] = ()  # answers that were in force, and are not kept beside the file


class FileError(InputError):
    """A file that cannot be read or written."""


class Faults(InputError):
    """Several faults found in one pass, one to a line."""

    def __init__(self, faults: Sequence[str], findings: Sequence[Finding] = ()) -> None:
        self.faults = tuple(faults)
        self.findings = tuple(findings or (Finding("fault", Severity.FAULT, f) for f in faults))
        super().__init__("\n".join(self.faults))

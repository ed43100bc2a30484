"""Released names for the rules in `xlrel.cells._rules`. These also record what is found."""

from xlrel.cells._rules import check
from xlrel.cells._rules.counted import PLAN
from xlrel.cells.layout.draft import NOT_UNDERSTOOD

__all__ = ["NOT_UNDERSTOOD", "PLAN", "check"]

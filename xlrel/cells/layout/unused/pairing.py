"""Released names for rules in `xlrel.cells._rules`."""

from xlrel.cells._rules.pairing import limits_on

__all__ = ["limits_on"]

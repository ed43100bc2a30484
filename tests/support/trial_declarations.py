"""Declares a column and a method before the rest of xlrel loads, and then runs a command."""

import sys
import types

from xlrel._schema import columns, methods
from xlrel._schema.columns import Column, Kind

columns.COLUMNS += (
    Column(columns.LOTS, "Pallets", Kind.COUNT, "How many pallets hold the lot.", since=3),
    Column(columns.TESTS, "Rig", Kind.NAME, "The rig that made the test.", since=3),
)
methods.METHODS += (
    methods.Method("Strict", "_strict:rule", "A trial.", "For trials.", "Half the risk."),
    methods.Method("Unwired", "_missing:rule", "A trial.", "For trials.", "Nothing."),
)


def rule(lot, settings):
    from dataclasses import replace

    from xlrel.register.methods import fixed

    return fixed.classical(replace(lot, confidence=(1 + lot.confidence) / 2))


if __name__ == "__main__":
    from xlrel.cli import main

    sys.modules["xlrel.register.methods._strict"] = types.SimpleNamespace(rule=rule)
    sys.exit(main(sys.argv[1:]))

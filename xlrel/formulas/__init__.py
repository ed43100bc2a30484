"""The worksheet functions. Importing a topic's module lists its formulas in the registry."""

import importlib

from xlrel.formulas.calling import call
from xlrel.formulas.registry import FORMULAS

__all__ = ["FORMULAS", "call"]

_TOPICS = ("classical", "bayesian", "pooling", "register", "support")  # in the order of the help

for _topic in _TOPICS:
    importlib.import_module(f"{__name__}.{_topic}")

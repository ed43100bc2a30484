"""The worksheet functions. Importing a topic's module lists its formulas in the registry."""

import importlib

from xlrel.formulas.calling import call
from xlrel.formulas.registry import FORMULAS

__all__ = ["FORMULAS", "call"]

_TOPICS = (  # in the order of the help
    *("classical", "bayesian", "pooling", "register", "systems", "shortened", "plans"),
    *("economics", "ageing", "guide", "support"),
)

for _topic in _TOPICS:
    importlib.import_module(f"{__name__}.{_topic}")

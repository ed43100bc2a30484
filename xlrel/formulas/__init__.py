"""The worksheet functions, by topic. `registry.formulas()` lists them and `call` runs one."""

from xlrel.formulas.calling import call

__all__ = ["call"]

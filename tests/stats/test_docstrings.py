"""The examples in the mathematics' docstrings, which a statistician checks a module by."""

import doctest
import importlib
import pkgutil

import pytest

from xlrel import stats

MODULES = [found.name for found in pkgutil.walk_packages(stats.__path__, "xlrel.stats.")]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_hold(name):
    module = importlib.import_module(name)
    assert module.__doc__ and not doctest.testmod(module).failed

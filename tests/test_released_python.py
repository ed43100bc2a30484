"""Released functions and classes stay where they are, and keep their arguments in order."""

import importlib
import inspect
import json
from operator import attrgetter

import pytest

from tests.support.registers import DATA

RELEASED = json.loads((DATA / "released_python.json").read_text())


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_keep_their_arguments(module):
    for name, released in RELEASED[module].items():
        found = attrgetter(name)(importlib.import_module(module))
        if not released:
            continue
        given = [
            parameter
            for parameter in inspect.signature(found).parameters.values()
            if parameter.name != "self" and parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        ]
        assert [parameter.name for parameter in given[: len(released)]] == released, name
        assert all(added.default is not added.empty for added in given[len(released) :]), name

"""Released functions and classes stay where they are, and no name becomes public by accident.

`released_python.json` lists what the releases offered, with the arguments in order.
`public_python.json` lists the names added since then that users are meant to call.
"""

import ast
import importlib
import inspect
import json
from operator import attrgetter
from pathlib import Path

import pytest

import xlrel
from xlrel.formulas.registry import formulas

DATA = Path(__file__).parent / "data"
RELEASED = json.loads((DATA / "released_python.json").read_text())
FOR_USERS = json.loads((DATA / "public_python.json").read_text())


def public_names(statements, prefix=""):
    """The functions, classes and methods that these statements define without an underscore."""
    for node in statements:
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            if not node.name.startswith("_"):
                yield prefix + node.name
                if isinstance(node, ast.ClassDef):
                    yield from public_names(node.body, f"{prefix}{node.name}.")
        elif not isinstance(node, ast.expr):
            yield from public_names(ast.iter_child_nodes(node), prefix)


def public_surface(package):
    """The public names of each public module. The source is read, as Calc's own cannot be run."""
    surface = {}
    for path in sorted(package.rglob("*.py")):
        parts = path.relative_to(package.parent).with_suffix("").parts
        parts = parts[:-1] if parts[-1] == "__init__" else parts
        if not any(part.startswith("_") for part in parts):
            surface[".".join(parts)] = list(public_names(ast.parse(path.read_bytes()).body))
    return surface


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


def test_every_public_name_is_on_a_list():
    of_formulas = {(f.function.__module__, f.function.__name__) for f in formulas().values()}
    unlisted = [
        f"{module}.{name}"
        for module, names in public_surface(Path(xlrel.__file__).parent).items()
        for name in names
        if name not in RELEASED.get(module, ())
        and name not in FOR_USERS.get(module, ())
        and (module, name) not in of_formulas
    ]
    assert not unlisted, (
        "Start each name, or its module, with an underscore. If users are meant to call it, add it "
        f"to tests/data/public_python.json: {', '.join(unlisted)}"
    )


def test_the_names_meant_for_users_exist():
    for module, names in FOR_USERS.items():
        assert all(attrgetter(name)(importlib.import_module(module)) for name in names)


def test_every_formula_is_on_the_list():
    assert set(formulas()) == set(json.loads((DATA / "released_formulas.json").read_text()))


def test_the_search_finds_methods_and_passes_over_private_names(tmp_path):
    (tmp_path / "kit" / "_inner").mkdir(parents=True)
    (tmp_path / "kit" / "_inner" / "tools.py").write_text("def hidden(): ...")
    (tmp_path / "kit" / "__init__.py").write_text(
        "class A:\n def b(self):\n  def local(): ...\n def _c(self): ...\n"
        "class _D:\n def e(self): ...\n"
        "if A:\n def f(): ...\n"
    )
    assert public_surface(tmp_path / "kit") == {"kit": ["A", "A.b", "f"]}

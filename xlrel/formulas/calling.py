"""`call`: cells in, a cell or a table out. Every host comes through here."""

import difflib
import functools
import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlrel import limits
from xlrel.cells import frames, ranges, values
from xlrel.cells.tables import Grid, as_rows, is_blank_row
from xlrel.cells.values import BadValue, Cell, Rows
from xlrel.errors import InputError
from xlrel.formulas.registry import Argument, Formula, formulas, lookup
from xlrel.stats.numeric import Array, Deadline

_AS_THEY_ARE = frozenset((str, int))
_ARRAY_READERS = (values.count, values.probability)  # they accept all between two accepted values


def find(name: Cell) -> Formula:
    if not isinstance(name, str):
        raise InputError(f'{values.show(name)} is not a formula name. Give one such as "NCRIT".')
    formula = lookup(name.strip("= ()").upper())
    if formula is None:
        near = difflib.get_close_matches(name[:40].upper(), formulas(), 1)
        hint = f"Did you mean {near[0]}?" if near else "See the formula reference for the names."
        raise InputError(f"{values.show(name)} is not an xlrel formula. {hint}")
    return formula


def call(name: str, *cells: Cell) -> Any:
    """Calculate one formula, or raise `InputError` with the argument, the value and the remedy.

    A cell is a number, text, bool, date or None, and a range is a list of rows. A DataFrame is a
    table with its headers, and a Series is a column.

    >>> call("NCRIT", "90%", 0.9)
    22
    >>> call("NCRIT", [[0.9], [0.95]], [[0.9, 0.95]])
    [[22, 29], [45, 59]]
    """
    formula = find(name)
    arguments = formula.arguments
    if any(cell is not None for cell in cells[len(arguments) :]):
        raise InputError(f"There are too many arguments. Write {formula.usage}.")
    given: list[Any] = []
    spread: dict[int, Rows] = {}
    for index, argument in enumerate(arguments):
        cell = cells[index] if index < len(cells) else None
        if not isinstance(cell, (float, int)) and frames.is_pandas(cell):
            cell = frames.frame_rows(cell)
        try:
            if argument.is_range:
                given.append(_read_range(argument, cell))
                continue
            if isinstance(cell, (list, tuple, np.ndarray)):
                rows = as_rows(cell)
                if len(rows) > 1 or len(rows[0]) > 1:
                    spread[index] = rows
                    given.append(None)
                    continue
                cell = rows[0][0]
            given.append(_read_one(argument, cell))
        except BadValue as problem:
            raise InputError(f"{argument.name} {problem}") from None
    if spread:
        return _broadcast(formula, given, spread)
    return _plain(formula.function(*given))


def _read_one(argument: Argument, cell: Cell) -> Any:
    if argument.optional and values.is_blank(cell):
        return argument.default
    return argument.read(cell)


def _read_range(argument: Argument, cell: Cell) -> Any:
    rows = as_rows(cell)
    if argument.optional and all(map(is_blank_row, rows)):
        return argument.default
    return argument.read(Grid(argument.name, rows))


def _plain(result: Any) -> Any:
    """The result in built-in types, with blanks as empty text."""
    if isinstance(result, float):
        if not math.isfinite(result):
            raise InputError("the result is too extreme to calculate. Use less extreme figures.")
        return float(result)
    if isinstance(result, (list, tuple)):
        return [part if type(part) in _AS_THEY_ARE else _plain(part) for part in result]
    if isinstance(result, np.generic):
        return _plain(result.item())
    return "" if result is None else result


def _broadcast(formula: Formula, given: list[Any], spread: dict[int, Rows]) -> Rows:
    shapes = {formula.arguments[i].name: (len(rows), len(rows[0])) for i, rows in spread.items()}
    try:
        height, width = np.broadcast_shapes(*shapes.values())
    except ValueError:
        sizes = ", ".join(f"{name} is {rows} by {cols}" for name, (rows, cols) in shapes.items())
        raise InputError(
            f"the ranges do not line up: {sizes}. Give ranges of one size, or a row and a column."
        ) from None
    if height * width > limits.BROADCAST_CELLS:
        raise InputError(
            f"{' and '.join(shapes)} would give {height * width:,} results, beyond the limit of "
            f"{limits.BROADCAST_CELLS:,}. Select smaller ranges."
        )
    deadline = Deadline("Fill fewer cells with one formula.")
    arrays = {
        index: _read_all(formula.arguments[index], rows, deadline) for index, rows in spread.items()
    }
    if formula.over_arrays:
        quick = formula.over_arrays(*(arrays.get(i, value) for i, value in enumerate(given)))
        if quick is not None and np.isfinite(quick).all():
            return quick.tolist()
    columns = [
        np.broadcast_to(array, (height, width)).ravel().tolist() for array in arrays.values()
    ]
    known: dict[tuple[Any, ...], Any] = {}
    results = []
    for cell, varying in enumerate(zip(*columns)):
        if varying not in known:
            deadline.check()
            for index, value in zip(arrays, varying):
                given[index] = value
            try:
                known[varying] = _plain(formula.function(*given))
            except InputError as error:
                place = ranges.position(
                    "In the ranges", cell // width, cell % width, (height, width)
                )
                raise InputError(f"{place}: {error}") from None
        results.append(known[varying])
        if isinstance(results[0], list) and (len(results[0]) > 1 or width > 1):
            raise InputError(
                f"{next(iter(shapes))} is a range, but {formula.name} gives a table for each "
                "value. Give one cell."
            )
    if isinstance(results[0], list):
        return [list(result[0]) for result in results]
    return [results[row * width : (row + 1) * width] for row in range(height)]


def _read_all(argument: Argument, rows: Rows, deadline: Deadline) -> Array:
    shape = (len(rows), len(rows[0]))
    flat: list[Cell] = functools.reduce(operator.iadd, rows, [])  # the quickest way to join lists
    numbers = _sound_numbers(argument, flat)
    if numbers is not None:
        return numbers.reshape(shape)
    found = np.empty(len(flat), object)
    for index, cell in enumerate(flat):
        deadline.check()
        try:
            found[index] = _read_one(argument, cell)
        except BadValue as problem:
            place = ranges.position(argument.name, *divmod(index, shape[1]), shape)
            raise InputError(f"{place} {problem}") from None
    if argument.read in _ARRAY_READERS and None not in found:
        found = np.array(found.tolist())
    return found.reshape(shape)


def _sound_numbers(argument: Argument, cells: Sequence[Cell]) -> Array | None:
    """The cells as an array, if they are plain numbers that the argument's reader would accept."""
    if argument.read not in _ARRAY_READERS or not set(map(type, cells)) <= {int, float}:
        return None
    try:
        numbers = np.fromiter(cells, float, len(cells))
        argument.read(float(numbers.min()))
        argument.read(float(numbers.max()))
    except (BadValue, OverflowError):
        return None
    if argument.read is not values.count:
        return numbers
    whole = numbers.astype(np.int64)
    return whole if (whole == numbers).all() else None

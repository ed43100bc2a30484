"""A spreadsheet formula as a tree, for the small part of the language that our templates use."""

import re
from functools import lru_cache
from typing import Any

Tree = tuple[Any, ...]

_TOKEN = re.compile(
    r"""\s*(?:(?P<text>"(?:[^"]|"")*")|(?P<number>\d+(?:\.\d+)?)|(?P<call>[A-Z_]+\()
    |(?P<area>(?:(?:'[^']+'|\w+)!)?\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?\b)
    |(?P<name>\w+)|(?P<sign><>|<=|>=|[-+*/^&=<>(),:]))""",
    re.VERBOSE,
)
_BINDING = {
    **dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 1),
    **{"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, ":": 7},
}


@lru_cache(maxsize=64)
def parse(formula: str) -> Tree:
    """Trees are ("value", v), ("area", text), ("name", text) or ("call", name or sign, *trees)."""
    tokens, position = [], 1
    while position < len(formula):
        found = _TOKEN.match(formula, position)
        if found is None:
            raise SyntaxError(f"cannot read {formula[position:]!r} in {formula}")
        tokens.append((found.lastgroup or "", found[0].strip()))
        position = found.end()
    tokens = [("end", ""), *reversed(tokens)]
    tree = _expression(tokens, 0)
    _expect(tokens, "")
    return tree


def _expect(tokens: list[tuple[str, str]], wanted: str) -> None:
    if tokens.pop()[1] != wanted:
        raise SyntaxError(f"expected {wanted or 'the end'} in a formula")


def _expression(tokens: list[tuple[str, str]], floor: int) -> Tree:
    left = _operand(tokens)
    while _BINDING.get(tokens[-1][1], 0) > floor:
        sign = tokens.pop()[1]
        left = ("call", sign, left, _expression(tokens, _BINDING[sign]))
    return left


def _operand(tokens: list[tuple[str, str]]) -> Tree:
    kind, word = tokens.pop()
    if kind == "text":
        if len(word) > 257:
            raise SyntaxError(f"Excel allows 255 characters of text in a formula: {word}")
        return ("value", word[1:-1].replace('""', '"'))
    if kind == "number":
        return ("value", float(word))
    if word in ("TRUE", "FALSE"):
        return ("value", word == "TRUE")
    if kind in ("area", "name"):
        return (kind, word)
    if word == "-":
        return ("call", "-", ("value", 0.0), _expression(tokens, 6))
    if kind != "call" and word != "(":
        raise SyntaxError(f"unexpected {word!r} in a formula")
    parts: list[Tree] = []
    while tokens[-1][1] != ")":
        if parts:
            _expect(tokens, ",")
        parts.append(_expression(tokens, 0))
    _expect(tokens, ")")
    return ("call", word[:-1], *parts) if kind == "call" else parts[0]

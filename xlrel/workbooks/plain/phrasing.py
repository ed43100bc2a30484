"""Pieces of formula text: choices, checks of typed cells, and numbers in sentences.

Nothing here uses TEXT, whose format codes change with the language of the computer.
"""

from collections.abc import Sequence

from xlrel.workbooks.kit.calls import quoted

Case = tuple[object, object]  # a condition, and the result if it holds
NOTHING = '""'


def first_of(cases: Sequence[Case], otherwise: object = NOTHING) -> str:
    """The result of the first case that holds. Unlike AND and OR, it works out no later one."""
    opened = "".join(f"IF({condition},{result}," for condition, result in cases)
    return f"{opened}{otherwise}{')' * len(cases)}"


def sentence(words: str, **formulas: object) -> str:
    """Text in which each {name} is replaced by the result of its formula."""
    pieces = words.replace("}", "{").split("{")
    return "&".join(
        str(formulas[piece]) if index % 2 else quoted(piece)
        for index, piece in enumerate(pieces)
        if piece
    )


def is_blank(cell: object) -> str:
    return f'TRIM({cell})=""'


def is_given(cell: object) -> str:
    return f'TRIM({cell})<>""'


def is_word(cell: object, word: str) -> str:
    return f"LOWER(TRIM({cell}))={quoted(word.lower())}"


def number_or(cell: object, otherwise: object) -> str:
    return f"IF(ISNUMBER({cell}),{cell},{otherwise})"


def percent(fraction: object) -> str:
    return f'ROUND(100*{fraction},11)&"%"'


def _scale(bound: object) -> str:
    """As in `xlrel.phrases`: enough decimals to show two digits of the distance from 100%."""
    return f"10^MAX(3,1-INT(LOG10(MAX(1-{bound},1E-12))))"


def rounded_down(bound: object) -> str:
    return f"INT({bound}*{_scale(bound)}+1E-9)/{_scale(bound)}"


def rounded_up(bound: object) -> str:
    return f"(0-INT(1E-9-{bound}*{_scale(bound)}))/{_scale(bound)}"


def whole(number: object) -> str:
    """With the reader's own thousands separator."""
    return f"FIXED({number},0)"


def counted(number: object, noun: str) -> str:
    return f'{whole(number)}&" {noun}"&IF({number}=1,"","s")'

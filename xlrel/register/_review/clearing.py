"""The ids of items, and what an answer that names one clears.

An id is one or more marks. A mark is a checksum of things that were shown, each with its kind and
its lot but never its address, so it holds when rows are added or sorted and in next month's file.
Checksums add up, so a mark is also found again among things that have grown since, and only the
new ones come up.
"""

from collections.abc import Sequence
from hashlib import blake2b
from itertools import count
from typing import NamedTuple

from xlrel.cells.layout.answers import SEEN, Answers
from xlrel.register._review.piles import Pile, Sight

_LETTERS = "bcdfghjkmnpqrstvwxz"  # no word, number or date can be made of these
_SIGNS = _LETTERS + "23456789"
_LENGTH = 9
_MARKS = len(_LETTERS) * len(_SIGNS) ** (_LENGTH - 1)
_MOST_APART = 6


class Part(NamedTuple):
    """Sights of one pile that go into one item. `answer` is the id that has cleared them."""

    pile: Pile
    sights: Sequence[Sight]
    marks: list[str]
    answer: str = ""


def _checksum(pile: Pile, key: str) -> int:
    text = f"{pile.code}\0{pile.scope.casefold()}\0{pile.lot.casefold()}\0{key}"
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=8).digest()) % _MARKS


def _spelled(number: int) -> str:
    number, first = divmod(number % _MARKS, len(_LETTERS))
    signs = [_LETTERS[first]]
    for _ in range(_LENGTH - 1):
        number, sign = divmod(number, len(_SIGNS))
        signs.append(_SIGNS[sign])
    return "".join(signs)


def _number(mark: str) -> int | None:
    if len(mark) != _LENGTH or mark[0] not in _LETTERS or mark.strip(_SIGNS):
        return None
    rest = sum(_SIGNS.index(sign) * len(_SIGNS) ** at for at, sign in enumerate(mark[1:]))
    return _LETTERS.index(mark[0]) + len(_LETTERS) * rest


def item_id(parts: list[Part]) -> str:
    return "-".join(dict.fromkeys(mark for part in parts for mark in part.marks))


class Seen:
    """The marks in the user's answers."""

    def __init__(self, answers: Answers | None) -> None:
        self._answers = answers or Answers()
        self._ids = {
            number: answer.name
            for answer in self._answers.given
            if answer.meaning == SEEN
            for mark in answer.name.strip().lower().split("-")
            if (number := _number(mark)) is not None
        }

    @property
    def has_answers(self) -> bool:
        return bool(self._ids)

    def by(self, answer: str) -> str:
        return self._answers._seen_by(answer)

    def unanswered(self, stem: str) -> str:
        """An id that no answer has, for an item that cannot be cleared."""
        return next(name for number in count(1) if not self.by(name := f"{stem}{number}"))

    def split(self, pile: Pile, page: Sequence[Sight]) -> list[Part]:
        """The page's sights that each answer has cleared, and those that no answer has."""
        sums = [_checksum(pile, sight.keys[0] if sight.keys else sight.text) for sight in page]
        answers = self._answers_to(pile, page, sums) if self._ids else [""] * len(page)
        parts = []
        for answer in dict.fromkeys(answers):
            own = [at for at, its in enumerate(answers) if its == answer]
            if pile.apart and len(own) <= _MOST_APART:
                marks = [_spelled(sums[at]) for at in own]
            else:  # with those before them, which are seen already
                marks = [_spelled(sum(sums[: own[-1] + 1]))]
            sights = page if len(own) == len(page) else [page[at] for at in own]
            parts.append(Part(pile, sights, marks, answer))
        return parts

    def _answers_to(self, pile: Pile, page: Sequence[Sight], sums: list[int]) -> list[str]:
        answers, total = [], 0
        for sight, number in zip(page, sums):
            numbers = (number, *(_checksum(pile, key) for key in sight.keys[1:]))
            answers.append(next(filter(None, map(self._ids.get, numbers)), ""))
            total = (total + number) % _MARKS
            if so_far := self._ids.get(total):
                answers = [answer or so_far for answer in answers]
        return answers

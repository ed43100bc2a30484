"""Rows that hold only words: notes, signature lines and the headings of sections."""

from collections.abc import Iterable
from functools import cached_property

from xlrel.cells import values, words
from xlrel.cells.layout import free_text
from xlrel.cells.layout.columns import has_digit
from xlrel.cells.values import Cell


def is_signature(cell: Cell) -> bool:
    """A line such as "Checked by QA" or "Inspector:", but not a name such as "Signature pad"."""
    if not isinstance(cell, str):
        return False
    text = values.tidy(cell)
    if text.endswith(":") or "___" in text:
        return True
    if ":" not in text and " " not in text:
        return False
    parts = text.replace(":", " ").split()
    is_phrase = words.hints_at(" ".join(parts[:2]), "signature") and not any(
        words.hints_at(part, "signature") for part in parts[:2]
    )
    return is_phrase or (":" in text and words.hints_at(text.split(":")[0], "signature"))


def failures_told(text: str) -> int:
    """The largest number of failures that a remark speaks of, as in "3 more failed"."""
    return free_text.count_failed(text)


class Names:
    """The names on the rows that are surely data, to tell a remark from one more name."""

    def __init__(self, names: Iterable[Cell]) -> None:
        self._names = names

    @cached_property
    def _texts(self) -> set[str]:
        return {
            values.tidy(name).casefold() if isinstance(name, str) else values.show(name)
            for name in set(self._names)
            if not values.is_blank(name)
        }

    @cached_property
    def _most_words(self) -> int:
        return max((text.count(" ") + 1 for text in self._texts), default=1)

    @cached_property
    def _all_numbered(self) -> bool:
        return all(map(has_digit, self._texts))

    @cached_property
    def _any_colon(self) -> bool:
        return any(":" in text for text in self._texts)

    def __contains__(self, name: Cell) -> bool:
        return isinstance(name, str) and values.tidy(name).casefold() in self._texts

    def is_sentence(self, text: str) -> bool:
        """Whether the text is too wordy to be one of these names."""
        wordy = len(text.split()) >= max(4, self._most_words + 2) or text.startswith("*")
        return wordy or (":" in text and bool(self._texts) and not self._any_colon)

    def is_unlike(self, text: str) -> bool:
        """Whether the text has another shape than these names, as a heading would."""
        if not self._texts:
            return False
        long_enough = len(text) > 3 or words.is_chinese(text)
        plain_word = long_enough and not has_digit(text) and self._all_numbered
        return plain_word or len(text.split()) > self._most_words

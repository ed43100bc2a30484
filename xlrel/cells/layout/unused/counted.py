"""What the used columns count, and ways to record a rule's findings in the layout."""

from collections.abc import Callable, Iterable

from xlrel.cells._rules import counted as rules
from xlrel.cells._rules.counted import DESCRIBES, PLAN, Account
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import IN_QUESTION, NOT_UNDERSTOOD
from xlrel.cells.layout.faults import Fault

__all__ = ["DESCRIBES", "NOT_UNDERSTOOD", "PLAN", "Counted"]


class Counted(rules.Counted):
    def ask(self, column: Column, what: str, *meanings: str) -> str:
        return self._put(column, self.question("column", column, what, *meanings))

    def ask_about_row(self, column: Column, row: int, meaning: str) -> str:
        return self._put(column, self.question_of_row(column, row, meaning))

    def _put(self, column: Column, question: Fault) -> str:
        self.layout.faults.append(question)
        column.leave_out(IN_QUESTION)
        return IN_QUESTION


def _asking(look: Callable[..., Account]) -> Callable[[Counted, Column], str | None]:
    def front(counted: Counted, column: Column) -> str | None:
        account = look(counted, column)
        return counted._put(column, account) if isinstance(account, Fault) else account

    return front


def _recording(rule: Callable[..., Iterable[Fault]]) -> Callable[[Counted, Column], None]:
    return lambda counted, column: counted.layout._record(rule(counted, column))

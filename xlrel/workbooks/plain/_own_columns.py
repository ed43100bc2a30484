"""Columns that people add. No verdict rests on them, so the status line names them all.

Two kinds are more than named, since a formula can be fairly sure of them from the header: one that
names the test is read with our own Test, and one of results stops every verdict.
"""

from collections.abc import Iterable, Mapping

from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.phrasing import NOTHING, Case, first_of, sentence

MOST_COLUMNS = 60
_OTHER, _TEST, _RESULTS = 1, 2, 3
# Each is looked for in the header, in lower case and with a space at both ends.
_RESULT_WORDS = (
    *("fail", "defect", "reject", "result", "outcome", " pass", " nok ", " ng ", " dud"),
    *("fehler", "ergebnis", "défaut", "résultat", "fallo", "falha", "wynik", "брак", "результат"),
    *("不良", "不合格", "结果"),
)
_TEST_WORDS = (
    *("test", "check", "characteristic", "inspection", "parameter", "feature", "property"),
    *("prüfung", "merkmal", "essai", "ensayo", "prueba", "ensaio", "badani", "испыт", "випроб"),
    *("试验", "测试", "项目"),
)
_NOT_THE_TEST = (" by ", "tester", "checker", "date", " rig ", "report", " no ", " no. ", " id ")


def _has(text: object, words: Iterable[str]) -> str:
    return f"OR({','.join(f'ISNUMBER(FIND({quoted(word)},{text}))' for word in words)})"


class OwnColumns:
    """Each step has a row for each of the sheet's first `MOST_COLUMNS` columns."""

    def __init__(
        self, book: PlainBook, whole: Area, ours: Mapping[str, str], position: Step
    ) -> None:
        self.book, self.sheet, self._position = book, whole.sheet, position
        self._rows = f"{self.sheet}!${whole.top + 1}:${whole.top + whole.height}"
        places = [f"COLUMN({name})" for name in ours.values()]
        is_ours = f"OR({','.join(f'{position}={place}' for place in places)})"
        header = f"TRIM(INDEX({self._rows},1,{position}))"
        self._title = self._step("header", f"IFERROR(IF({is_ours},{NOTHING},{header}),{NOTHING})")
        padded = self._step("header to search", f'" "&LOWER({self._title})&" "')
        names_test = f"AND({_has(padded, _TEST_WORDS)},NOT({_has(padded, _NOT_THE_TEST)}))"
        kinds = [
            (f'{self._title}=""', 0),
            (_has(padded, _RESULT_WORDS), _RESULTS),
            (names_test, _TEST),
        ]
        self._kind = self._step("kind", first_of(kinds, _OTHER))
        self._after_lot = f"{position}>{places[0]}"

    def _step(self, title: str, formula: str) -> Step:
        return self.book.step(f"{self.sheet}: own column's {title}", MOST_COLUMNS, formula)

    def _first(self, kind: int) -> str:
        return f"MATCH({kind},{self._kind.cells},0)"

    def cells_filled(self) -> str:
        """In the own columns to the right of Lot, with their headers."""
        count = f'COUNTIF(INDEX({self._rows},0,{self._position}),"<>")'
        counts = self._step("cells", f"IF({self._kind}=0,0,IF({self._after_lot},{count},0))")
        return f"SUM({counts.cells})"

    def titles(self) -> str:
        """Every header, each after a comma."""
        each = self._step("mention", f'IF({self._kind}=0,{NOTHING},", "&{self._title})')
        return "&".join(str(each.cells.cell(row)) for row in range(MOST_COLUMNS))

    def test(self) -> str:
        """A row's text under the user's own header for the test. Numbers only count the runs."""
        column = self.book.working("Own column of tests", f"IFERROR({self._first(_TEST)},0)")
        return f"IF({column}=0,{NOTHING},T(INDEX({self._rows},{self._position}+1,{column})))"

    def faults(self) -> list[Case]:
        results = sentence(
            f'{self.sheet}: the added column "{{title}}" seems to hold results, which would be '
            "overlooked. Log them on Tests under Result or Failures, or give it another header.",
            title=self._title.at(self._first(_RESULTS)),
        )
        tests = (
            f"{self.sheet}: two added columns seem to name the test. Keep the test's name under "
            "Test, and give them other headers."
        )
        return [
            (f"COUNTIF({self._kind.cells},{_RESULTS})>0", results),
            (f"COUNTIF({self._kind.cells},{_TEST})>1", quoted(tests)),
        ]

"""Columns that people add. No verdict rests on them, so the status line names them all.

A formula can judge one only by its header. One of results stops every verdict. Any other may name
the test, unless its header is known to mean something else or says to ignore it.
"""

from collections.abc import Mapping

from xlrel.cells.layout.answers import _IGNORED
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.phrasing import NOTHING, Case, first_of, sentence

MOST_COLUMNS, MOST_UNKNOWN = 60, 10
_HARMLESS, _UNKNOWN, _RESULTS = 1, 2, 3
# Each is looked for in the header, in lower case and with a space at both ends.
_RESULT_WORDS = (
    *("fail", "defect", "reject", "result", "outcome", " pass", " nok ", " ng ", " dud"),
    *("fehler", "ergebnis", "défaut", "résultat", "fallo", "falha", "wynik", "брак", "результат"),
    *("不良", "不合格", "结果"),
)
# Who, when, where and remarks. Only a whole header counts: "Rig test" may well name the test.
HARMLESS_HEADERS = (
    *("operator", "inspector", "technician", "tester", "initials", "tested by", "checked by"),
    *("shift", "date", "test date", "time", "test time", "rig", "test rig", "bench", "test bench"),
    *("temperature", "test temperature", "temp", "humidity", "order", "work order"),
    *("comment", "comments", "remark", "remarks", "notes"),
    *("prüfer", "bediener", "schicht", "prüfstand", "temperatur", "bemerkung", "kommentar"),
    *("opérateur", "équipe", "banc", "température", "commentaire", "remarque"),
    *("operador", "turno", "banco", "temperatura", "observaciones", "observações"),
    *("kontroler", "zmiana", "uwagi", "оператор", "смена", "зміна", "температура"),
    *("примечание", "примітка", "操作员", "检验员", "班次", "试验台", "温度", "备注"),
)
_ENDINGS = ("", " no", " no.", " id", " name", " °c", " (°c)", " °f", " (°f)")


class OwnColumns:
    """Each step has a row for each of the sheet's first `MOST_COLUMNS` columns."""

    def __init__(
        self, book: PlainBook, whole: Area, ours: Mapping[str, str], position: Step
    ) -> None:
        self.book, self.sheet, self._position = book, whole.sheet, position
        self._whole = whole
        self._rows = f"{self.sheet}!${whole.top + 1}:${whole.top + whole.height}"
        places = [f"COLUMN({name})" for name in ours.values()]
        is_ours = f"OR({','.join(f'{position}={place}' for place in places)})"
        header = f"TRIM(INDEX({self._rows},1,{position}))"
        self._title = self._step("header", f"IFERROR(IF({is_ours},{NOTHING},{header}),{NOTHING})")
        lower = self._step("header to search", f"LOWER({self._title})")
        of_results = (f'ISNUMBER(FIND({quoted(word)}," "&{lower}&" "))' for word in _RESULT_WORDS)
        known = "".join(f"|{name}{ending}" for name in HARMLESS_HEADERS for ending in _ENDINGS)
        harmless = book.step(f"{self.sheet}: harmless headers", 1, [f"{known}|"]).cells
        kinds = [
            (f'{self._title}=""', 0),
            (f"RIGHT({lower},{len(_IGNORED)})={quoted(_IGNORED)}", _HARMLESS),
            (f"OR({','.join(of_results)})", _RESULTS),
            (f'ISNUMBER(FIND("|"&{lower}&"|",{harmless}))', _HARMLESS),
        ]
        self._kind = self._step("kind", first_of(kinds, _UNKNOWN))
        self._is_lot = f"{position}={places[0]}"

    def _step(self, title: str, formula: str) -> Step:
        return self.book.step(f"{self.sheet}: own column's {title}", MOST_COLUMNS, formula)

    def cells_filled(self, watched: str) -> str:
        """In the own columns among `watched`, less those under no header to the left of them."""
        start = self.book.working(f"{self.sheet}: first column watched", f"COLUMN({watched})")
        count = f'COUNTIF(INDEX({self._rows},0,{self._position}),"<>")'
        cases = [
            (f"{self._position}>={start}", f"IF({self._kind}=0,0,{count})"),
            (f"OR({self._kind}>0,{self._is_lot})", 0),
        ]
        return f"SUM({self._step('cells', first_of(cases, f'0-{count}')).cells})"

    def titles(self) -> str:
        """Every header, each after a comma."""
        each = self._step("mention", f'IF({self._kind}=0,{NOTHING},", "&{self._title})')
        return "&".join(str(each.cells.cell(row)) for row in range(MOST_COLUMNS))

    def title(self, column: object) -> str:
        return f"IF({column}=0,{NOTHING},{self._title.at(column)})"

    def compare(self, other_row: str) -> tuple[str, list[Case]]:
        """The first unknown column in which the row differs from that one, or 0.

        Also the faults of a sheet that has unknown columns which this cannot reach.
        """
        # With whole rows in every row's formula, Calc would take half a minute to insert a row.
        near = self._whole.to(self._whole.cell(self._whole.height - 1, MOST_COLUMNS - 1))
        before = self.book.working(f"{self.sheet}: columns before the table", f"COLUMN({near})-1")
        numbered = self._step("number", f"IF({self._kind}={_UNKNOWN},{self._position},{NOTHING})")
        unknown = self.book.step(
            f"{self.sheet}: unknown column",
            MOST_UNKNOWN,
            f"IFERROR(SMALL({numbered.cells},{self._position}),0)",
        )
        cases: list[Case] = []
        for column in map(unknown.cells.cell, range(MOST_UNKNOWN)):
            rows = (self._position, other_row)
            texts = (f"LOWER(TRIM(INDEX({near},{row}+1,{column}-{before})))" for row in rows)
            cases += [(f"{column}=0", 0), (f"IFERROR(NOT(EXACT({','.join(texts)})),TRUE)", column)]
        first = unknown.cells.cell(0)
        outside = sentence(
            f'{self.sheet}: the added column "{{title}}" may name the test. Move it to the right '
            f"of Lot. If it names no test, type {_IGNORED} after its header instead.",
            title=self._title.at(first),
        )
        too_many = (
            f"{self.sheet}: more than {MOST_UNKNOWN} added columns may name the test. Type "
            f"{_IGNORED} after the header of each that does not."
        )
        return first_of(cases, 0), [
            (f"AND({first}>0,{first}<={before})", outside),
            (f"COUNT({numbered.cells})>{MOST_UNKNOWN}", quoted(too_many)),
        ]

    def results(self) -> Case:
        words = sentence(
            f'{self.sheet}: the added column "{{title}}" seems to hold results, which would be '
            "overlooked. Log them on Tests under Result or Failures. If it holds none, type "
            f"{_IGNORED} after its header.",
            title=self._title.at(f"MATCH({_RESULTS},{self._kind.cells},0)"),
        )
        return f"COUNTIF({self._kind.cells},{_RESULTS})>0", words

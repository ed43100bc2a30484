"""The plain register in either engine, and what xlrel makes of the same rows."""

import random
from pathlib import Path

from tests.support.calc import Calc
from xlrel import call
from xlrel.workbooks import catalogue
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.plain import stored
from xlrel.workbooks.plain._fields import LOT_FIELDS, TEST_FIELDS

PATH = catalogue.folder() / "plain-register.xlsx"
LOT_TITLES = [field.title for field in LOT_FIELDS]
TEST_TITLES = [field.title for field in TEST_FIELDS]
DAY = 46_000  # 2025-12-09


class EditedCalc(Calc):
    def __init__(self, profile):
        super().__init__(profile, Path(__file__).with_name("editing_driver.py"))

    def do(self, *request):
        self._ask(*request)


class IronCalc:
    """With the methods of `tests.support.calc.Calc` that the tests use."""

    def __init__(self):
        self._fresh = {}

    def open(self, path):
        import ironcalc

        if path not in self._fresh:
            self._fresh[path] = stored.calculated(path.read_bytes()).to_bytes()
        self.model, self._edited = ironcalc.load_from_bytes(self._fresh[path]), False
        self._sheets = [sheet["name"] for sheet in self.model.get_worksheets_properties()]
        self._names = {n["name"]: n["formula"] for n in self.model.get_defined_name_list()}
        return self

    def _area(self, place):
        area = Area.read(self._names.get(place, place), "")
        return self._sheets.index(area.sheet), area

    def write(self, place, rows, down=0):
        sheet, area = self._area(place)
        self._edited = True
        for line, row in enumerate(rows, area.top + down + 1):
            for column, value in enumerate(row, area.left + 1):
                if value is None:
                    self.model.clear_cell_contents(sheet, line, column)
                elif not isinstance(value, str):
                    self.model.update_cell_with_number(sheet, line, column, value)
                elif value.startswith("="):
                    self.model.set_user_input(sheet, line, column, value)
                else:
                    self.model.update_cell_with_text(sheet, line, column, value)

    def __setitem__(self, place, value):
        self.write(place, [[value]])

    def __getitem__(self, place):
        if self._edited:
            self.model.evaluate()
            self._edited = False
        sheet, area = self._area(place)
        top, left, bottom, right = area.corners
        rows = [
            [self._value(sheet, row + 1, column + 1) for column in range(left, right + 1)]
            for row in range(top, bottom + 1)
        ]
        return rows[0][0] if area.height == area.width == 1 else rows

    def _value(self, *place):
        value = self.model.get_cell_value(*place)
        return "" if value is None else None if str(value).startswith("#") else value


def _row(titles, lot, given):
    cells = {title.replace("_", " ").capitalize(): value for title, value in given.items()}
    assert cells.keys() <= set(titles)
    return [lot, *(cells.get(title) for title in titles[1:])]


def lot(name, **given):
    return _row(LOT_TITLES, name, given)


def logged(name, **given):
    return _row(TEST_TITLES, name, given)


def filled(engine, lots, tests, destroys="Yes"):
    engine.open(PATH).write("Default_required", [[0.9], [0.9], ["Classical"], [destroys]])
    engine.write("Lots!A5", lots)
    engine.write("Tests!A5", tests)
    return engine


def results(engine, count):
    titles, *rows = engine[f"Results!A4:K{4 + count}"]
    return [dict(zip(titles, row)) for row in rows]


def by_xlrel(lots, tests, destroys="Yes"):
    settings = [["Setting", "Value"], ["Required", 0.9], ["Confidence", 0.9]]
    settings += [["Method", "Classical"], ["Tests destroy the item", destroys]]
    titles, *rows = call("REGISTER_LOTS", [LOT_TITLES, *lots], [TEST_TITLES, *tests], settings)
    return [dict(zip(titles, row)) for row in rows]


def random_register(seed, lot_count, most_rows):
    """Lots near their acceptance points, where a mistake would show, logged in every way."""
    rng = random.Random(seed)
    lots, tests = [], []
    for number in range(lot_count):
        name = rng.choice(["L{}", "{:05}", "Партія {}", "x*{}?"]).format(number)
        required = rng.choice([None, 0.5, 0.8, 0.95, 0.99, 0.9999, round(rng.uniform(0.3, 1), 3)])
        required = required and min(required, 0.9999)
        confidence = rng.choice([None, 0.6, 0.8, 0.95, 0.999, round(rng.uniform(0.2, 0.99), 2)])
        failures = rng.choice([0, 0, 0, 1, 1, 2, 3, rng.randrange(14)])
        enough = call("NCRIT", required or 0.9, confidence or 0.9, failures)
        near = [0, enough - 1, enough, enough + 1, 3 * enough, 2 * failures, rng.randrange(enough)]
        tested = max(failures, rng.choice(near))
        used = rng.choice([None, 0, 7])
        spare = rng.choice([0, 1, enough - tested, rng.randrange(200), 30 * tested])
        size = rng.choice([None, *[max(1, tested + (used or 0) + max(0, spare))] * 3])
        lots.append(lot(name, size=size, used=used, required=required, confidence=confidence))
        items = [True] * min(tested - failures, most_rows) + [False] * failures
        items = rng.sample(items, min(len(items), rng.randrange(most_rows)))
        for serial, passed in enumerate(items):
            word = rng.choice([str.title, str.upper, "{} ".format])("pass" if passed else "fail")
            spelt = rng.choice([name, name.lower(), f" {name}"])
            tests.append(
                logged(spelt, result=word, serial=rng.choice([None, serial, f"S{serial}"]))
            )
        if tested > len(items):
            counts = {"tested": tested - len(items), "failures": failures - items.count(False)}
            tests.append(logged(name, date=DAY + number, **counts))
    rng.shuffle(tests)
    return lots, tests

"""The words that people use for headers, results and settings, in several languages."""

import re
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")


def key(text: str) -> str:
    """A word without its case, spaces and punctuation. A lone sign such as + is kept."""
    folded = text.casefold().replace("ё", "е")
    return re.sub(r"[\s_.,:;*?/'’№#%()\-–]+", "", folded) or folded.strip()


def _meanings(*entries: tuple[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, listed in entries for word in listed.split("|")}


RESULTS = _meanings(
    (True, "pass|passed|p|ok|okay|good|go|success|conforming|accept|accepted|i.o.|✓|✔"),
    (True, "годен|годный|годно|ок|успех|успешно|норма|прошел|пройден|соответствует|исправен"),
    (True, "придатний|придатно|успіх|успішно|пройшов|пройдено|відповідає|справний"),
    (False, "fail|failed|failure|f|nok|not ok|ng|bad|no go|defect|defective|nonconforming"),
    (False, "reject|rejected|n.i.o.|✗|✘|брак|отказ|не годен|негодный|не прошел|не пройден|дефект"),
    (False, "не соответствует|неисправен|неудача|відмова|непридатний|не пройшов|не пройдено"),
    (False, "не відповідає|несправний|невдача"),
)
ANSWERS = _meanings((True, "yes|y|true|1|да|так|ja"), (False, "no|n|false|0|нет|ні|nein"))
METHODS = _meanings(
    ("Classical", "classical|classic|binomial|clopper-pearson|классический|класичний"),
    ("Bayes", "bayes|bayesian|байес|байесовский|байєс|баєс|байєсівський"),
    ("Finite lot", "finite lot|finite|hypergeometric|конечная партия|скінченна партія"),
    ("Sequential", "sequential"),
    ("Measured", "measured"),
    ("Timed", "timed"),
)
TOTALS = frozenset(
    key(word)
    for word in _meanings(
        (None, "total|totals|grand total|subtotal|sum|all lots|summe|gesamt"),
        (None, "итого|итог|всего|общий итог|сумма|разом|усього|всього|підсумок|сума"),
    )
)

_HEADERS = {
    "Lot": "lots|batches|партии|партії|batch|lot no|lot number|lot id|lot code|lot name"
    "|batch no|batch number|batch id|batch code"
    "|charge|партия|партія|лот|номер партии|номер партії|№ партии|№ партії",
    "Product": "product name|product type|part|part no|part number|article|produkt|изделие"
    "|продукт|продукция|наименование|виріб|продукція|найменування",
    "Made": "made on|date made|manufactured|manufacture date|manufacturing date|mfg date"
    "|date of manufacture|production date|produced|изготовлено|изготовлена|дата изготовления"
    "|дата выпуска|дата производства|виготовлено|дата виготовлення|дата випуску|дата виробництва",
    "Size": "lot size|batch size|qty|quantity|lot qty|lot quantity|batch qty|batch quantity|menge"
    "|размер|размер партии|объем|объем партии|количество|кол-во|розмір|розмір партії|обсяг"
    "|обсяг партії|кількість",
    "Used": "issued|scrapped|issued or scrapped|qty used|consumed|использовано|израсходовано"
    "|выдано|списано|використано|витрачено|видано",
    "Required": "required reliability|requirement|target reliability|target|требование"
    "|требуемая надежность|требуется|требуемая|вимога|необхідна надійність|потрібна надійність",
    "Reliability": "надежность|надійність",
    "Confidence": "confidence level|conf|доверие|доверительная вероятность|достоверность|довіра"
    "|довірча ймовірність|довірча імовірність|достовірність",
    "Method": "метод",
    "Prior": "априор|априорное распределение|апріор|апріорний розподіл",
    "Date": "test date|date tested|tested on|date of test|datum|дата|дата испытания"
    "|дата испытаний|дата випробування|дата випробувань",
    "Result": "results|outcome|test result|pass/fail|ok/nok|ergebnis|результат|исход",
    "Tested": "sample size|sample|samples|tests|trials|n tested|qty tested|quantity tested"
    "|number tested|items tested|units tested|inspected|испытано|проверено|выборка|объем выборки"
    "|размер выборки|количество испытаний|випробувано|перевірено|вибірка|обсяг вибірки"
    "|розмір вибірки|кількість випробувань",
    "Failures": "failure|failed|fails|defects|defective|defectives|rejects|nonconforming|nok"
    "|qty failed|number failed|number of failures|no of failures|fehler|отказы|отказов|брак"
    "|дефекты|дефектов|число отказов|количество отказов|відмови|відмов|дефекти|дефектів"
    "|кількість відмов",
    "Value": "measurement|measured|measured value|reading|messwert|значение|измерение|значення"
    "|вимірювання",
    "Hours": "test hours|hrs|operating hours|stunden|часы|часов|наработка|години|годин"
    "|напрацювання",
    "Note": "notes|comment|comments|remark|remarks|примечание|комментарий|примітка|коментар",
    "Block": "component|блок",
    "Test cost": "cost of one test|cost per test|cost of a test|стоимость испытания"
    "|вартість випробування",
    "Destructive": "tests destroy the item|tests destroy|destroys|destructive tests"
    "|разрушающие испытания|руйнівні випробування",
    "Alpha": "pooling alpha|альфа",
    "Months": "most months between lots|most months between pooled lots|max months|months apart"
    "|pooling months|месяцев|місяців",
    "Format version": "version",
    "Setting": "settings|parameter|option|параметр|параметры|параметри|настройка|настройки"
    "|налаштування|einstellungen",
}
_BY_SYNONYM = {key(w): key(name) for name, listed in _HEADERS.items() for w in listed.split("|")}


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """The key of the standard header that this text stands for, ignoring a unit in brackets."""
    word = key(re.sub(r"[(\[].*?[)\]]|, *(шт|ч|pcs)\.?$", "", text[:200]))
    word = word.removeprefix("default")
    return _BY_SYNONYM.get(word, word)


def is_header(text: str) -> bool:
    return header_key(text) in _BY_SYNONYM.values()


def is_total(text: str) -> bool:
    opening = re.match(r"\s*(total (for|of)|итого|всего|разом|усього|всього)\s", text.casefold())
    return opening is not None or key(text) in TOTALS

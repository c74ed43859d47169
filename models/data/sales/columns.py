"""What one column seems to hold, by its name and by its cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ..tables.cells import Cell, as_text, name_key
from ..tables.dates import read_date, read_time, unstamped, without_time
from ..tables.numbers import is_dash, is_number
from ..tables.table import Table, once
from .grouping import Places, one_of

YES = {"yes", "y", "true", "x", "on", "promo", "ja", "wahr", "oui", "vrai", "si", "sí", "да", "✓"}
NO = {"no", "n", "false", "off", "none", "nein", "falsch", "non", "faux", "нет", "no promo",
      "no promotion", "regular", "normal", "in stock"}  # fmt: skip

MOST_COLUMNS = 40
"""Only the first so many columns are searched for one with a role."""

_ENDING = r" ?(id|no|nr|nbr|number|nummer|num|code|key|name|title|detail|description|desc|location)?$"
_PRODUCT = (
    r"product|item|sku|upc|ean|gtin|plu|asin|barcode|stock ?code|article|artikel|articulo|artículo|brand"
    r"|meal|dish|drug|produkt|produit|producto|produto|prodotto|товар|商品|lineitem"
)
_PLACE = (
    r"store|shop|retailer|outlet|filiale|market|region|state|city|chain|branch|location|country|warehouse"
    r"|cent(er|re)|site|magasin|tienda|loja"
)
_NAMES = {
    "price": r"price|preis|prix|precio|prezzo|preço|preco|prijs|pris\b|cena|цена|価格|单价|价格|単価|^rate$",
    "each": r"\bunit|each|\bper\b|einzel|stück|unitaire|unitario|selling|\bnet\b|actual|paid",
    "promo": r"promo(?!ter)|^disp(?!atch|os|ens)|feat(?!her)|(?<!i)deal(?!er)|offer|(?<!trans)(?<!red)aktion|акция"
    r"|on sale",
    "not promo": r"^(disp|feat)\w* (name|title|text|desc\w*|order|size|type|position|seq\w*|image)|^features$|\bby$",
    "ads": r"advert|\bads?\b|adspend|\btv\b|radio|marketing|werbung|publicit|реклам|广告|広告",
    "units": r"units|quantit|qty|volume|sold|demand|menge|absatz|anzahl|stück|cantidad|unidades|qté|qtd"
    r"|aantal|antal|ilość|количество|数量|销量|\b(pcs|pieces|orders)\b|^(number|no) of (?!cust|days|people|guests|vis)",
    "sold": r"sold|sales|verkauf|vendu|vendid",
    "not sold": r"stock|on hand|invent|bestand|lager|return|refund|forecast|predict|budget|target|reorder"
    r"|compet|rival|waste|spoil|receiv|purchas|deliver|\bpack|\bper\b|\bout\b|price|cost|preis|\b(id|by|to|at|on|date)\b"
    r"|\b([lp]y|[ymw]td|last|prior|previous|running)\b|cumul|vorjahr",
    "sales": r"sales|move|ventes|ventas|verkauf|продаж",
    "group": rf"\b({_PRODUCT}|{_PLACE}){_ENDING}|^(description|bezeichnung|dept|family)$",
    "of a product": rf"\b({_PRODUCT})\b",
    "place": rf"\b({_PLACE}){_ENDING}",
    "person": r"customer|client|member|user|cashier|staff|employee|server|card|pay|cash|supplier|kunde"
    r"|served|sold by|clerk|operator|waiter|barista|salesperson|kassierer|bediener|vendeur|caissier|vendedor|cajero",
    "ticket": r"invoice|receipt|ticket|transaction|\bbill\b|basket|\bbon\b|beleg|\border ?(id|no|num)",
    "other price": r"promo|compet|rival|\bcomp\b|cost|purchase|wholesale|regular|\blist|\bbase|einkauf"
    r"|freight|shipping|\blag\b|original|\b(old|was|rrp|msrp|uvp)\b|compare",
    "takings": r"revenue|turnover|takings|umsatz|chiffre|ingresos|выручка|[$€£¥]|\b(usd|eur|gbp|dollars)\b",
    "line total": r"total|amount|extended|\bext\b|\bline\b|gesamt|summe|betrag|montant|importe|money|value"
    r"|^spend$|(net|gross) sales",
    "not takings": r"cost|cogs|tax|\bvat\b|discount|profit|margin|\btips?\b|\bfees?\b|shipping|refund|stock",
    "tax": r"\b(vat|tax(es)?|gst|mwst|ust|tva|iva|btw|moms)\b|steuer",
    "net or gross": r"\b(net|nett|netto|gross|brutto|ht|ttc)\b",
    "cost": r"cost(?!co|um)|cogs|einkauf|\bek\b|coût|\bcusto\b|(purchase|wholesale|buy(ing)?) price",
    "other cost": r"\bads?\b|advert|marketing|promo|ship|freight|deliver|order|hold|stor|fixed|labou?r|cent",
    "code": r"\b(sku|ean|upc|gtin|plu|barcode)\b|(item|product|stock|article) ?(code|id|no|number)",
    "identifier": r"\b(id|no|nr|number|code|key|ref|sku|isbn)$",
    "category": r"categor|kategor|\bdept|department|warengruppe",
    "sold out": r"sold ?out|stock ?out|out of stock|\boos\b|ausverkauft|rupture|agotado",
    "stock": r"stock(?! ?code)|on hand|invent|bestand|existenc|voorraad",
    "discount": r"discount|\bdisc\b|rabatt|remise|descuento|desconto|sconto|korting",
    "currency": r"currency|^curr?$|^ccy$|währung|devise|moneda|moeda|valuta",
    "unit": r"\buom\b|^units?$|unit (of measure|name|type)|einheit|^unit[éeà]$|^unidade?$",
    "pack": r"conversion|factor|faktor|(pack|case) size|per (pack|case|box)",
    "logarithm": r"^(log|ln)(\b|\d|move|price|sales|units|q|vol|p$)|\b(log|ln|logged)\)?$",
    "maybe logarithm": r"^l ?(price|move|sales|units|qty|p\d*$|q\d*$)",
    "date": r"date|^when$|timestamp|datum|fecha|\bday\b|week|month|дата|日付|日期",
    "other date": r"ship|\bdue\b|birth|\bdob\b|expir|best before|deliver|launch|since|updated|modified"
    r"|export|print|regist|signup|join",
    "clock": r"time\b|\bhour$|uhrzeit|^zeit$|heure|hora\b",
    "sum": r"total|\bsum|gesamt|average|\b(avg|mean|min|max|ytd)\b",
    "circumstance": r"date|day|week|month|quarter|season|year|tag\b|monat|jahr|jour|promo|price|sales",
    "not a measure": r"year|week|month|quarter|day\b|date|hour|time|\b(id|no|nr|number|index)\b(?! of)|code|closed"
    r"|^open$|^column \d+$|^unnamed|cost",
}
_UNITS = {
    "day": r"d|day|date|day of (the )?month|tag|jour|día|dia",
    "week": r"w|wk|week|week of (the )?year|kw|cw|woche|kalenderwoche|semaine|semana|year ?week|yearwk",
    "month": r"m|month|mth|month of (the )?year|monat|mois|mes|year ?month|yyyymm",
    "quarter": r"q|qtr|quarter|quartal",
    "year": r"year|yr|fy|jahr|année|annee|año|ano",
    "period": r"p|period|periode|période",
}
_PACKED_DATE = re.compile(r"(19|20)\d{6}")
_AROUND = r"\b(fiscal|iso|calendar|sales?|order|units|qty|sold|no|nr|num|number|id|name|index)\b"


@lru_cache(maxsize=4096)
def _spellings(column: str) -> tuple[str, str]:
    return name_key(column), name_key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column))


@lru_cache(maxsize=4096)
def is_named_like(column: str, *roles: str) -> bool:
    """Whether a heading suggests any of these roles, which are keys of `_NAMES`."""
    return any(re.search(_NAMES[role], spelling) for role in roles for spelling in _spellings(column))


def unit_named(column: str) -> str | None:
    """The unit of time that a column counts in: "week" for "Fiscal week no"."""
    words = " ".join(re.sub(_AROUND, "", _spellings(column)[1]).split())
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, words)), None)


def mostly(table: Table, column: str, test: Callable[[Cell], object]) -> bool:
    cells = table.spread(column)
    return sum(many for cell, many in Counter(cells).items() if test(cell)) > len(cells) / 2


@once
def holds_numbers(table: Table, column: str) -> bool:
    has_figures = mostly(table, column, lambda cell: is_number(cell) or is_dash(cell))
    return has_figures and any(map(is_number, head(table, column)))


@once
def holds_dates(table: Table, column: str, is_named: bool = False) -> bool:
    """Bare numbers count as dates only under a name that says so, or if they are like 20250304."""
    is_stamp = is_named or is_named_like(column, "date", "clock")
    if is_stamp and mostly(table, column, lambda cell: unstamped(text := as_text(cell)) != text):
        return True
    if not is_named and holds_numbers(table, column):
        if not is_named_like(column, "date"):
            return mostly(table, column, lambda x: _PACKED_DATE.fullmatch(as_text(x)) and any(read_date(x)))
        if is_named_like(column, "units", "sales"):
            return False  # "Weekly sales" of 24,924 are not a day in 1968.
    return mostly(table, column, lambda cell: any(read_date(cell)))


def holds_levels(table: Table, column: str) -> bool:
    """Whether the cells can say that something is on or off: as amounts, as yes and no, or as names beside no."""
    if holds_numbers(table, column) and not is_named_like(column, "identifier"):
        return True
    words = {as_text(cell).casefold() for cell in table.codes(column)[1]}
    return words != {""} and not words.isdisjoint({"", "-", "0", "0.0", *YES, *NO})


def holds_days_without_year(table: Table, column: str) -> bool:
    """Whether the cells are like "14-Mar" or "Mar 14 09:30"."""

    def is_day(cell: Cell) -> bool:
        day = without_time(cell)
        is_shaped = re.fullmatch(r"\d\d?\W+[^\W\d]+\.?|[^\W\d]+\W+\d\d?", day)
        return bool(is_shaped and any(read_date(f"{day} 2000")))

    return not is_named_like(column, "group") and mostly(table, column, is_day)


def holds_logarithms(table: Table, column: str) -> bool:
    """By its name, or by small figures with many decimals that a name like LPRICE or their signs give away."""
    if is_named_like(column, "logarithm"):
        return True
    values = table.numbers(column).to_numpy()[:5000]
    values = values[np.isfinite(values)]
    if not len(values) or np.abs(values).max() > 16 or (np.abs(values - values.round(2)) < 1e-9).mean() > 0.5:
        return False
    return is_named_like(column, "maybe logarithm") or bool((values < 0).mean() > 0.25)


def distinct(table: Table, column: str) -> int:
    return len(table.codes(column)[1])


@once
def clock_column(table: Table) -> str | None:
    """A column of times of day, or of hours."""
    timed = (c for c in table.columns if mostly(table, c, lambda cell: read_time(cell) is not None))
    hours = (c for c in table.columns if is_named_like(c, "clock") and name_key(c).endswith("hour"))
    return next(timed, None) or next((c for c in hours if distinct(table, c) <= 25), None)


def calendar_columns(columns: Iterable[str]) -> dict[str, str]:
    """Among `columns`, the first that counts each unit of time, by unit."""
    named = [(unit_named(column), column) for column in columns if len(name_key(column)) > 1]
    return {unit: column for unit, column in reversed(named) if unit}


def scales_with(values: Array, units: Array, series: np.ndarray, steadier: float = 0.6) -> bool:
    """Whether `values` are totals of a line: figures that are steadier once divided by its units."""
    rows = np.flatnonzero((values > 0) & (units > 0))[:50_000]
    rows = rows[np.argsort(series[rows], kind="stable")]
    more, step = np.diff(np.log(units[rows])), np.diff(np.log(values[rows]))
    differ = (np.diff(series[rows]) == 0) & (np.abs(more) > 0.05)
    return bool(
        differ.sum() >= 5
        and np.median(np.abs(step - more)[differ]) < steadier * np.median(np.abs(step)[differ])
    )


def label_codes(table: Table, column: str) -> tuple[Places, list[str]]:
    """A number for each row's label, and the labels. Any run of spaces is one space."""
    codes, cells = table.codes(column)
    texts = [" ".join((x if isinstance(x, str) else as_text(x)).split()) for x in cells]
    merged, labels = pd.factorize(np.array(texts, dtype=object))
    return (codes if len(labels) == len(cells) else merged[codes]), list(labels)


def usual_spellings(codes: Places, labels: list[str]) -> Places:
    """For each label, the commonest of those that differ from it only in case or punctuation."""
    keys = pd.factorize(np.array([name_key(label) for label in labels], dtype=object))[0]
    by_use = np.argsort(np.bincount(codes, minlength=len(labels)), kind="stable")
    return one_of(keys[by_use], by_use)[keys]


def is_empty(table: Table, column: str) -> Mask:
    codes, cells = table.codes(column)
    return (np.asarray(cells, dtype=object) == "")[codes]


def is_filled(table: Table, column: str) -> Mask:
    """The rows that have something other than a zero or a dash."""
    codes, cells = table.codes(column)
    return np.array([as_text(cell).strip("0.,-$€£ ") != "" for cell in cells], dtype=bool)[codes]


@once
def head(table: Table, column: str, most: int = 5000) -> NDArray[np.object_]:
    """The first cells, for a test that need not read a million."""
    return np.asarray(table.cells[column].iloc[:most], dtype=object)

"""What a column's heading says: the fact that it usually means, and whether it is by the case, with tax or by the week."""

import re

from ...core.declarations import Bounded
from ...core.wording import TIME_UNITS
from ..tables.cells import name_key

USUAL_DEMAND = (
    r"((avg|average|mean) )?((dai|week|month)ly (demand|sales|usage)"
    r"|(demand|sales|usage|units|sold|units sold) ?(per|a|/) ?(day|week|month)|demand)"
)
TAX_WORD = r"(vat|tax|gst|mwst|ust|tva|iva|btw|moms)"
# Headings, without their spaces, that can only mean one fact.
_SYNONYMS = {
    "unit_cost": r"(unit|list|item|product|landed|net|average|avg|last|standard)?cost(s|price|each|perunit|peritem)?"
    r"|(buy|buying|purchase|wholesale|supplier|trade)(price|cost)"
    r"|ek|ekpreis|einkaufspreis|stückkosten|prixd['’]?achat|coût|coste|costo|inkoopprijs|kostprijs",
    "price": r"(sell|selling|sales|retail|shelf|regular|unit|item|variant)?price(each|perunit)?"
    r"|vk|vkpreis|verkaufspreis|preis|prix(devente)?|precio|pvp|prezzo|(verkoop)?prijs",
    "price_elasticity": r"(own)?(price|demand)?elasticity(ofdemand)?|(preis)?elastizität|élasticité|elasticidad",
    "pack_size": r"(units|items|pieces|pcs|qty|quantity)(per|/|a)(case|carton)|(case|carton|outer)(of|pack|qty|quantity)"
    r"|outer(size)?|percase",
    "tax_rate": rf"(sales)?{TAX_WORD}(rate|satz|percent|pct)?",
    "on_hand": r"(qty|quantity|units|stock|inventory|current|variant)?(onhand|inhand|(in)?stock|inventory)(qty|quantity|units|level|count)?"
    r"|[sq]oh|(lager)?bestand|existencias|voorraad|giacenza|estoque",
    "on_order": r"(qty|quantity|units|stock)?(onorder|intransit|incoming|inbound|duein)(qty|quantity|units)?"
    r"|open(orders?|pos?|purchaseorders?)(qty|quantity)?|bestellt",
}
# Words that only suggest a fact. A minimum order, for one, may be in cases or in units.
_HINTS = {
    "min_order": r"\bmoq\b|\bmin(imum|\.)? ?(order|qty|quantity|cases)|mindest",
    "pack_size": r"\b(order )?multiple\b|\b(per|units|qty) (pack|box)\b|^(pack|box)( qty| quantity)?$|^vpe?$",
    "lead_time": r"\blead\b|delivery (time|days)|lieferzeit",
    "shelf_life": r"\blife\b|haltbarkeit|expir\w* (days|weeks)",
    "price_elasticity": r"elasti|sensitivity",
    "unit_cost": r"\b(cost|cogs)",
    "price": r"price|\b(rrp|msrp|retail)\b",
    "tax_rate": rf"^(sales )?{TAX_WORD}",
    "demand_rate": r"\b(demand|sales|sold|velocity|forecast)\b",
}
_BRACKETS = re.compile(r"\s*[(\[\uff08]([^(\[\uff08]*)[)\]\uff09]$")
_TAX_STATED = re.compile(
    rf"\b(?:(inc|incl|inkl|including|with)|ex|exc|excl|exkl|excluding|before|without) {TAX_WORD}\b"
)
_TIME_UNIT = re.compile(rf"\b({'|'.join(TIME_UNITS)})(s|ly)?\b")


def split_unit(heading: str) -> tuple[str, str]:
    """A heading such as "Shelf life (days)", as its name and what it has in brackets."""
    found = _BRACKETS.search(heading)
    return (heading[: found.start()], name_key(found[1])) if found else (heading, "")


def spelling(name: str) -> str:
    """What `Unit cost €` and `UnitCost` share."""
    return name_key(name).replace(" ", "").strip("$€£¥%")


def is_named_for(field: Bounded, heading: str) -> bool:
    return spelling(split_unit(heading.rpartition(":")[2])[0]) in map(spelling, (field.name, field.label))


def is_synonym(key: str, heading: str) -> bool:
    """Whether a heading, such as "Cost" or "Buying price", is a usual one for this fact."""
    if key not in _SYNONYMS or ("%" in heading and key != "tax_rate"):
        return False
    return bool(re.fullmatch(_SYNONYMS[key], spelling(_TAX_STATED.sub("", name_key(split_unit(heading)[0])))))


def suggested_fact(heading: str) -> str | None:
    words = name_key(split_unit(heading)[0])
    return next(
        (key for key, hint in _HINTS.items() if re.search(hint, words) or is_synonym(key, heading)), None
    )


def includes_tax(heading: str) -> bool | None:
    """What a heading such as "Price incl. VAT" says. None if it says nothing."""
    found = _TAX_STATED.search(name_key(heading))
    return bool(found[1]) if found else None


def is_by_the_case(heading: str, *, is_term: bool = False) -> bool:
    """A pack or a box is a case only in a supplier's term. In a price it may be what a customer buys."""
    case = f"(case|carton{'|pack|box' * is_term})"
    in_name = rf"^{case} (cost|price)|\b(per|in|min|minimum) {case}|\b{case}s( \(|$)"
    return bool(re.search(rf"[(\[][^)\]]*\b{case}|{in_name}", name_key(heading)))


def time_unit_in(field: Bounded, heading: str) -> str | None:
    """As "Weekly sales" and "Lead time (days)" name one. That in "Length of the season" is only part of a label."""
    rest = name_key(heading).replace("daily", "day")
    for name in (field.label, field.name):
        rest = rest.replace(name_key(name), "")
    found = _TIME_UNIT.search(split_unit(heading)[1].replace("daily", "day")) or _TIME_UNIT.search(rest)
    return found[1] if found else None

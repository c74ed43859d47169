"""Which column of a product list gives which fact."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache

from rapidfuzz import fuzz, process

from ...catalog import MODELS
from ...core.checks import with_labels
from ...core.declarations import MONEY_PER_UNIT, POSITIVE, UNITS, Bounded, Range
from ...core.errors import InputError, unknown_name
from ...core.model import Model
from ...product.facts import CURRENT, PRICES_TO_ADVISE, SPEND, form_fields, key_for, missing
from ..tables.cells import name_key, quoted
from ..tables.table import Table
from .messages import message

DOUBT, FIT_PERIOD = "fit_doubt", "fit_period"
ELASTICITY_ENDS = ("fit_elasticity_low", "fit_elasticity_high")
COST, EARLIER_COST, CURRENT_PRICE, TAX = "unit_cost", "earlier_cost", CURRENT + "price", "tax_rate"
PRICE_RANGE = ("min_price", "max_price")
STATUS, MESSAGE, CURRENT_PROFIT, GAIN = "plan_status", "plan_message", "plan_current_profit", "plan_gain"
PLAN_SPEND, VERDICT, RUN, ENDING_COST = "plan_spend", "plan_verdict", "plan_run", "plan_ending_cost"
ORDER_NOW = "plan_order_now"
ON_HAND = Bounded("on_hand", "On hand", UNITS, "The stock that you have now.", valid=Range(-1e12, 1e12))
ON_ORDER = Bounded(
    "on_order", "On order", UNITS, "What was ordered and has not yet come.", valid=Range(0, 1e12)
)
TAX_WORD = r"(vat|tax|gst|mwst|ust|tva|iva|btw|moms)"
_PRICES = {
    CURRENT_PRICE: (
        "Today's price",
        "The gain is measured from it. Without it, the price is taken as today's.",
    ),
    "min_price": ("Lowest price", "With the highest price, asks for the best price between them."),
    "max_price": ("Highest price", "With the lowest price, asks for the best price between them."),
}
# Headings, without their spaces, that can only mean one fact.
_SYNONYMS = {
    COST: r"(unit|list|item|product|landed|net|average|avg|last|standard)?cost(s|price|each|perunit|peritem)?"
    r"|(buy|buying|purchase|wholesale|supplier|trade)(price|cost)"
    r"|ek|ekpreis|einkaufspreis|stückkosten|prixd['’]?achat|coût|coste|costo|inkoopprijs|kostprijs",
    "price": r"(sell|selling|sales|retail|shelf|regular|unit|item|variant)?price(each|perunit)?"
    r"|vk|vkpreis|verkaufspreis|preis|prix(devente)?|precio|pvp|prezzo|(verkoop)?prijs",
    "price_elasticity": r"(own)?(price|demand)?elasticity(ofdemand)?|(preis)?elastizität|élasticité|elasticidad",
    "pack_size": r"(units|items|pieces|pcs|qty|quantity)(per|/|a)(case|carton)|(case|carton)(pack|qty|quantity)",
    TAX: rf"(sales)?{TAX_WORD}(rate|satz|percent|pct)?",
    "on_hand": r"(qty|quantity|units|stock|inventory|current|variant)?(onhand|inhand|(in)?stock|inventory)(qty|quantity|units|level|count)?"
    r"|[sq]oh|(lager)?bestand|existencias|voorraad|giacenza|estoque",
    "on_order": r"(qty|quantity|units|stock)?(onorder|intransit|incoming|inbound|duein)(qty|quantity|units)?"
    r"|open(orders?|pos?|purchaseorders?)(qty|quantity)?|bestellt",
}
# Plainer headings for inputs whose labels are technical terms.
_PLAIN_LABELS = {
    "market_sd": "Spread of demand", "demand_sd": "Swing in demand", "demand_spread": "Doubt about demand",
    "distribution": "Shape of demand", "response_quadratic": "Bend of the response", "max_effort": "Most effort",
    "discount_slope": "Bulk discount", "max_promotion": "Most promotion", "max_ads": "Most ads", "max_stock": "Most stock", "max_order": "Largest order",
    "max_markup": "Highest markup", "impatience": "Impatience", "backlog_cost": "Waiting cost",
    "switch_share": "Taken from other products", "stockpile_share": "Taken from later sales",
}  # fmt: skip
# Words that only suggest a fact. A least order, for one, may be in cases or in units.
_HINTS = {
    "min_order": r"\bmoq\b|\bmin(imum|\.)? ?(order|qty|quantity|cases)|mindest",
    "pack_size": r"\b(order )?multiple\b|\b(per|units|qty) (pack|box)\b|^(pack|box)( qty| quantity)?$|^vpe?$",
    "lead_time": r"\blead\b|delivery (time|days)|lieferzeit",
    "shelf_life": r"\blife\b|haltbarkeit|expir\w* (days|weeks)",
    "price_elasticity": r"elasti|sensitivity",
    COST: r"\b(cost|cogs)",
    "price": r"price|\b(rrp|msrp|retail)\b",
    TAX: rf"^(sales )?{TAX_WORD}",
    "demand_rate": r"\b(demand|sales|sold|velocity|forecast)\b",
}
_OWN_STARTS = ("fit_", "Cost list: ", "Not used: ")
_BRACKETS = re.compile(r"\s*[(\[\uff08]([^(\[\uff08]*)[)\]\uff09]$")
_TAX_STATED = re.compile(
    rf"\b(?:(inc|incl|inkl|including|with)|ex|exc|excl|exkl|excluding|before|without) {TAX_WORD}\b"
)


@cache
def list_fields(model: Model) -> Mapping[str, Bounded]:
    """All that a column can give: the model's facts, held decisions, today's plan and a range of prices."""
    fields: dict[str, Bounded] = dict(model.inputs)
    for form_field in form_fields(model).values():
        field = form_field.field
        if form_field.question:  # Its label is part of a sentence, and cannot stand alone above a column.
            help = f"{form_field.question.text} " + " ".join(
                f"{each.label} …" for each in form_field.question.answers
            )
            field = replace(field, label=field.name.replace("_", " ").capitalize(), help=help)
        if field not in (SPEND, *PRICES_TO_ADVISE):  # A list has its own range of prices.
            fields.setdefault(field.name, field)
    fields |= model.decisions
    for name, each in model.decisions.items():
        label, help = f"Current {each.label.lower()}", "What you do today. The gain is measured from it."
        fields[CURRENT + name] = replace(each, name=CURRENT + name, label=label, help=help)
    own = dict(_PRICES) if model.pricing and model.advises_on_price else {}
    own[EARLIER_COST] = ("Earlier cost", "What a unit cost before. The totals say what you earned then.")
    for name, (label, help) in own.items():
        valid = fields[COST].valid if name == EARLIER_COST else POSITIVE
        fields.setdefault(name, Bounded(name, label, MONEY_PER_UNIT, help, valid=valid))
    if "order_quantity" in model.quantities:
        fields |= {each.name: each for each in (ON_HAND, ON_ORDER)}
    return fields


@cache
def fact_keys(model: Model) -> Mapping[str, str]:
    """The key of each name that states a fact. Two names may state the same one."""
    facts = {*model.inputs, *(form_field.field.name for form_field in form_fields(model).values())}
    return {name: key_for(model, name) for name in list_fields(model) if name in facts}


def name_for(model: Model, key: str, names: Collection[str] = ()) -> str:
    """The name under which `names` have this fact, or else the model's own name for it."""
    found = [name for name, each in fact_keys(model).items() if each == key]
    return next((name for name in found if name in names), found[0] if found else key)


def term_names(model: Model) -> tuple[str, ...]:
    return tuple(model.terms.names) if model.terms else ()


def can_spend(model: Model) -> bool:
    return bool(model.fixed_spend or (model.promotion and model.promotion.line and model.promotion.rate))


def in_words(model: Model, message: str) -> str:
    """`Model.in_words`, with the labels of what only a list has."""
    own = (each for name, each in list_fields(model).items() if name not in model.fields)
    return model.in_words(with_labels(message, own))


def missing_names(model: Model, names: Collection[str]) -> list[str]:
    """What must still be given. Today's price or a range of prices can stand in for the price."""
    keys = [fact_keys(model)[name] for name in names if name in fact_keys(model)]
    is_priced = CURRENT_PRICE in names or (model.price_is_input and set(PRICE_RANGE) <= set(names))
    return [name_for(model, key) for key in missing(model, [*keys, *["price"] * is_priced])]


def split_unit(heading: str) -> tuple[str, str]:
    """A heading such as "Shelf life (days)", as its name and what it has in brackets."""
    found = _BRACKETS.search(heading)
    return (heading[: found.start()], name_key(found[1])) if found else (heading, "")


def list_field(model: Model, name: str) -> Bounded:
    """The field of this name, which may have a unit after it in brackets."""
    fields, name = list_fields(model), split_unit(name)[0]
    if name not in fields:
        raise unknown_name(name, fields, f"something that a list for {model.id} can give")
    return fields[name]


def includes_tax(heading: str) -> bool | None:
    """What a heading such as "Price incl. VAT" says. None if it says nothing."""
    found = _TAX_STATED.search(name_key(heading))
    return bool(found[1]) if found else None


def computed_columns(table: Table, model: Model) -> list[str]:
    """The columns that an earlier run added. A user's own `best_before` or `Best price` is not one."""
    computed = {STATUS, MESSAGE, CURRENT_PROFIT, GAIN, "best_price"}
    computed |= {PLAN_SPEND, VERDICT, RUN, ENDING_COST, ORDER_NOW} if STATUS in table.columns else set()
    for each in (model, *MODELS.values()) if STATUS in table.columns else (model,):
        computed.update(f"best_{name}" for name in ("profit", *each.decisions, *each.outcomes))
    return [column for column in table.columns if column in computed]


def match_columns(
    model: Model, table: Table, chosen: Mapping[str, str | None] | None = None
) -> dict[str, str]:
    """The column for each name that has one. `chosen` overrides: None there means no column.

    A fact with no column of its own name takes one with a usual heading for it.
    """
    picked = {list_field(model, name).name: column for name, column in (chosen or {}).items()}
    matched = {name: table.find(column) for name, column in picked.items() if column is not None}
    taken, keys = {*matched.values(), *computed_columns(table, model)}, fact_keys(model)
    settled = {keys.get(name, name) for name in picked}
    headings = {column: (_joined(column), _joined(split_unit(column)[0])) for column in table.columns}
    ranked: dict[tuple[int, str], list[str]] = {}
    for name, field in list_fields(model).items():
        for column, spellings in headings.items():
            if (rank := _rank(model, field, table, column, spellings)) is not None:
                ranked.setdefault((rank, name), []).append(column)
    for (rank, name), columns in sorted(ranked.items(), key=lambda item: item[0][0]):
        key, free = keys.get(name, name), [column for column in columns if column not in taken]
        if key in settled or not free:
            continue
        if len(free) > 1 or rank == _BY_SYNONYM:
            free = [column for column in free if table.text(column).any()] or free[: rank != _BY_SYNONYM]
        # A shelf price has its tax in it, and a cost has not.
        free = [column for column in free if includes_tax(column) is not (key == COST)] or free
        free = [column for column in free if includes_tax(column) is (key != COST)] or free
        if len(free) > 1 and rank != _BY_SYNONYM:
            raise rival_columns(name, free)
        if len(free) == 1:
            matched[name] = free[0]
            taken.add(free[0])
            settled.add(key)
    return {name: matched[name] for name in list_fields(model) if name in matched}


def rival_columns(name: str, columns: list[str]) -> InputError:
    both = f"Both {quoted(columns[0])} and {quoted(columns[1])} could give `{name}`."
    return InputError(f"{both} Choose one, or rename the other.", (name,))


_FOR_THIS_MODEL, _BY_NAME, _BY_LABEL, _WITH_UNIT, _BY_SYNONYM = 0, 1, 2, 2, 5


def _rank(model: Model, field: Bounded, table: Table, column: str, spellings: tuple[str, str]) -> int | None:
    """How surely a column gives a field. The lower the rank, the surer it is."""
    if ":" in column and name_key(column) == name_key(f"{model.id}:{field.name}"):
        return _FOR_THIS_MODEL
    is_share = field.unit.style == "percent" or "share" in field.unit.words or "%" in field.unit.words
    if ("%" in column or "share" in split_unit(column)[1]) and not is_share:
        return None
    if is_share and re.search("[$€£¥]", column):
        return None
    if "%" in column and field.name in model.decisions and not split_unit(column)[1]:
        return None  # A "Discount %" is more likely the supplier's than a decision to hold.
    labels = (field.label, _PLAIN_LABELS.get(field.name, field.label))
    for rank, spelling in ((_BY_NAME, _joined(field.name)), *((_BY_LABEL, _joined(x)) for x in labels)):
        if spelling in spellings:
            # "price (2)" is what the reader calls a second "price".
            return rank + _WITH_UNIT * (spelling != spellings[0] and not split_unit(column)[1].isdigit())
    key = fact_keys(model).get(field.name, field.name if field in (ON_HAND, ON_ORDER) else "")
    if not is_synonym(key, column):
        return None
    if key == TAX and not re.search(
        "%|rate|satz|p(er)?c(en)?t", " ".join([column.lower(), *table.text(column)[:20]])
    ):
        return None  # It may be an amount of tax.
    return _BY_SYNONYM


def is_synonym(key: str, column: str) -> bool:
    """Whether a heading, such as "Cost" or "Buying price", is a usual one for this fact."""
    if key not in _SYNONYMS or ("%" in column and key != TAX):
        return False
    return bool(re.fullmatch(_SYNONYMS[key], _joined(_TAX_STATED.sub("", name_key(split_unit(column)[0])))))


def is_named_for(field: Bounded, column: str) -> bool:
    return _joined(split_unit(column.rpartition(":")[2])[0]) in (_joined(field.name), _joined(field.label))


def _joined(name: str) -> str:
    """What `Unit cost €` and `UnitCost` share."""
    return name_key(name).replace(" ", "").strip("$€£¥%")


def near_misses(model: Model, table: Table, matched: Mapping[str, str]) -> dict[str, str]:
    """For each name with no column, a remark on the unused columns that may be meant for it."""
    keys, fields = fact_keys(model), list_fields(model)
    settled = {keys.get(name, name) for name in matched}
    wanted = [name for name in fields if keys.get(name, name) not in settled]
    spellings = {name_key(text): name for name in wanted for text in (fields[name].label, name)}
    skipped, found = {*matched.values(), *computed_columns(table, model)}, dict[str, list[str]]()
    for column in table.columns:
        words = name_key(split_unit(column)[0])
        is_ours = column.startswith(_OWN_STARTS) or column.partition(":")[0] in MODELS
        # One that has a name of ours was left out by choice, or is for another model.
        if (
            column in skipped
            or is_ours
            or _joined(column) in _every_spelling()
            or not table.text(column).any()
        ):
            continue
        close = process.extractOne(words, list(spellings), scorer=fuzz.ratio, score_cutoff=84)
        longer = [name for text, name in spellings.items() if " " in words and text.startswith(words)]
        names = [spellings[close[0]]] if close else longer
        hinted = [key for key, hint in _HINTS.items() if re.search(hint, words) or is_synonym(key, column)]
        names += [name_for(model, key) for key in hinted[:1] if name_for(model, key) in wanted]
        if names:
            found.setdefault(names[0], []).append(column)
    return {name: message("near_miss", columns=columns, name=name) for name, columns in found.items()}


def for_other_models(model: Model, table: Table, matched: Mapping[str, str]) -> list[str]:
    """A remark on columns that only another model reads. A list made by a fit has them on purpose."""
    foreign = _every_spelling() - _spellings(model)
    unused = [c for c in table.columns if _joined(split_unit(c)[0]) in foreign and c not in matched.values()]
    return [message("other_model", columns=unused)] if unused and DOUBT not in table.columns else []


@cache
def _spellings(model: Model) -> frozenset[str]:
    return frozenset(
        _joined(text) for field in list_fields(model).values() for text in (field.name, field.label)
    )


@cache
def _every_spelling() -> frozenset[str]:
    return frozenset().union(*map(_spellings, MODELS.values()))

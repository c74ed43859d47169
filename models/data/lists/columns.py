"""The columns that a kind of list may have, and which column of a user's table gives which."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import cast

from rapidfuzz import fuzz, process

from ...catalog import MODELS
from ...core.checks import with_labels
from ...core.declarations import Bounded
from ...core.errors import InputError, unknown_name
from ...core.model import Model
from ...core.ranges import POSITIVE, Range
from ...core.units import MONEY_PER_UNIT, TIME, UNITS
from ...product.facts import CURRENT, PRICES_TO_ADVISE, SPEND, form_fields, key_for, missing
from ..tables.cells import name_key, quoted
from ..tables.table import Table
from .headings import (
    USUAL_DEMAND,
    includes_tax,
    is_synonym,
    spelling,
    split_unit,
    suggested_fact,
    time_unit_in,
)
from .messages import message

DOUBT, FIT_PERIOD, FIT_STORE = "fit_doubt", "fit_period", "fit_store"
ELASTICITY_ENDS = ("fit_elasticity_low", "fit_elasticity_high")
COST, EARLIER_COST, CURRENT_PRICE, TAX = "unit_cost", "earlier_cost", CURRENT + "price", "tax_rate"
PACK, PRICE_RANGE = "pack_size", ("min_price", "max_price")
STATUS, MESSAGE, CURRENT_PROFIT, GAIN = "plan_status", "plan_message", "plan_current_profit", "plan_gain"
PLAN_SPEND, VERDICT, RUN, ENDING_COST = "plan_spend", "plan_verdict", "plan_run", "plan_ending_cost"
ORDER_NOW = "plan_order_now"
ON_HAND = Bounded("on_hand", "On hand", UNITS, "The stock that you have now.", valid=Range(-1e12, 1e12))
ON_ORDER = Bounded(
    "on_order", "On order", UNITS, "What was ordered and has not yet come.", valid=Range(0, 1e12)
)
_PRICES = {
    CURRENT_PRICE: (
        "Today's price",
        "The gain is measured from it. Without it, the price is taken as today's.",
    ),
    "min_price": ("Lowest price", "With the highest price, asks for the best price between them."),
    "max_price": ("Highest price", "With the lowest price, asks for the best price between them."),
}
# Headings that count as a field's label. Most are plainer words for a technical term.
_OTHER_LABELS = {
    "market_sd": "Spread of demand", "demand_sd": "Swing in demand", "demand_spread": "Doubt about demand",
    "distribution": "Shape of demand", "response_quadratic": "Bend of the response", "max_effort": "Most effort",
    "discount_slope": "Bulk discount", "max_promotion": "Most promotion", "max_ads": "Most ads", "max_stock": "Most stock", "max_order": "Largest order",
    "max_markup": "Highest markup", "impatience": "Impatience", "backlog_cost": "Waiting cost",
    "switch_share": "Taken from other products", "stockpile_share": "Taken from later sales", "store": FIT_STORE,
}  # fmt: skip
_OWN_STARTS = ("fit_", "Cost list: ", "Not used: ")
# How surely a heading gives a field, from the surest. A name or a label with a unit after it comes two places later.
_FOR_THIS_MODEL, _BY_NAME, _BY_LABEL, _BY_SYNONYM, _BY_USUAL_WORDS = 0, 1, 2, 5, 6

Chosen = Mapping[str, str | None]
"""The column that the user chose for a name, or None for no column. The name may have a unit after it in brackets."""


@dataclass(frozen=True, eq=False)
class ListKind:
    """The `fields` of a list for one model, of a price list or of a stock list.

    `results` are the columns that planning adds. `needed` fields must be given, and `defaults` fill the empty cells of
    others. `texts` are read as labels, `terms` are a supplier's, and a bad cell of an `optional` field counts as empty.
    A cost list gives one of the shop's own `decisions` only under its exact name. `usual` has a pattern for the headings
    that mean a field in this kind of list alone. `keys` has the key of each name that states a model's fact.
    """

    fields: Mapping[str, Bounded]
    results: Collection[str] = ()
    needed: Collection[str] = ()
    defaults: Mapping[str, float] = field(default_factory=dict)
    texts: Collection[str] = ()
    terms: Collection[str] = ()
    optional: Collection[str] = ()
    decisions: Collection[str] = ()
    usual: Mapping[str, str] = field(default_factory=dict)
    keys: Mapping[str, str] = field(default_factory=dict)
    model: Model | None = None

    def named(self, name: str) -> Bounded:
        """The field of this name, which may have a unit after it in brackets."""
        if (name := split_unit(name)[0]) not in self.fields:
            raise unknown_name(name, self.fields, "a figure that can be given here")
        return self.fields[name]

    def key(self, name: str) -> str:
        """Two names may state the same fact, and then have the same key."""
        return self.keys.get(name, name)

    def refuses_bare_share(self, name: str) -> bool:
        """Whether a bare number above 1 is refused here. A model's own input, such as a rate, may well be that large."""
        is_input = bool(self.model and name in self.model.inputs)
        return self.fields[name].unit.style == "percent" and (name == TAX or not is_input)

    def name_for(self, key: str, names: Collection[str] = ()) -> str:
        """The name under which `names` have this fact, or else the model's own name for it."""
        found = [name for name, each in self.keys.items() if each == key] or [key]
        return next((name for name in found if name in names), found[0])

    def missing(self, names: Collection[str]) -> list[str]:
        """What must still be given. For a model, today's price or a range of prices can stand in for the price."""
        if not self.model:
            return [name for name in self.needed if name not in names]
        keys = [self.keys[name] for name in names if name in self.keys]
        is_priced = CURRENT_PRICE in names or (self.model.price_is_input and set(PRICE_RANGE) <= set(names))
        return [self.name_for(key) for key in missing(self.model, [*keys, *["price"] * is_priced])]

    def in_words(self, text: str) -> str:
        """With labels in place of the names in backticks."""
        text = with_labels(text, self.fields.values())
        return self.model.in_words(text) if self.model else text.replace("`", "")

    def computed(self, table: Table) -> list[str]:
        """The columns that an earlier run added, perhaps for another model. A user's `best_before` is not one."""
        names = {STATUS, MESSAGE, *self.results}
        if self.model and STATUS in table.columns:
            names.update((PLAN_SPEND, VERDICT, RUN, ENDING_COST, ORDER_NOW))
            names.update(*(list_kind(each).results for each in MODELS.values()))
        return [column for column in table.columns if column in names]

    def match(self, table: Table, chosen: Chosen | None = None) -> dict[str, str]:
        """The column for each name that has one. Raises `InputError` where two have an equal claim by name."""
        picked = {self.named(name).name: column for name, column in (chosen or {}).items()}
        matched = {name: table.find(column) for name, column in picked.items() if column is not None}
        taken, settled = {*matched.values(), *self.computed(table)}, {*map(self.key, picked)}
        ranked: dict[tuple[int, str], list[str]] = {}
        for name in self.fields:
            for column in table.columns:
                if (rank := self.rank(name, table, column)) is not None:
                    ranked.setdefault((rank, name), []).append(column)
        for (rank, name), columns in sorted(ranked.items(), key=lambda item: item[0][0]):
            key, free, is_guess = self.key(name), [x for x in columns if x not in taken], rank >= _BY_SYNONYM
            if key in settled or not free:
                continue
            if len(free) > 1 or is_guess:
                free = [column for column in free if table.text(column).any()] or free[: not is_guess]
            # A shelf price has its tax in it, and a cost has not.
            free = [column for column in free if includes_tax(column) is not (key == COST)] or free
            free = [column for column in free if includes_tax(column) is (key != COST)] or free
            if len(free) > 1 and not is_guess:
                both = f"Both {quoted(free[0])} and {quoted(free[1])} could give `{name}`."
                raise InputError(f"{both} Choose one, or rename the other.", (name,))
            if len(free) == 1:
                matched[name] = free[0]
                taken.add(free[0])
                settled.add(key)
        return {name: matched[name] for name in self.fields if name in matched}

    def rank(self, name: str, table: Table, column: str) -> int | None:
        """How surely a column gives a field, or None if it does not."""
        each, (words, unit) = self.fields[name], split_unit(column)
        if self.model and ":" in column and name_key(column) == name_key(f"{self.model.id}:{name}"):
            return _FOR_THIS_MODEL
        is_share = each.unit.style == "percent" or "share" in each.unit.words or "%" in each.unit.words
        if re.search("[$€£¥]", column) if is_share else "%" in column or "share" in unit:
            return None
        if "%" in column and name in self.decisions and not unit:
            return None  # A "Discount %" is more likely the supplier's than a decision to hold.
        for rank, text in (
            (_BY_NAME, name),
            (_BY_LABEL, each.label),
            (_BY_LABEL, _OTHER_LABELS.get(name, name)),
        ):
            if spelling(text) in (spelling(column), spelling(words)):
                # "price (2)" is what the reader calls a second "price".
                return rank + 2 * (spelling(text) != spelling(column) and not unit.isdigit())
        if is_synonym(self.key(name), column):
            cells = " ".join([column.lower(), *table.text(column)[:20]]) if name == TAX else "%"
            return (
                _BY_SYNONYM if re.search("%|rate|satz|p(er)?c(en)?t", cells) else None
            )  # It may be an amount of tax.
        return (
            _BY_USUAL_WORDS
            if name in self.usual and re.fullmatch(self.usual[name], name_key(words))
            else None
        )

    def near_misses(self, table: Table, matched: Mapping[str, str]) -> dict[str, str]:
        """For each name with no column, a note on the unused columns that may be meant for it."""
        settled = {*map(self.key, matched)}
        wanted = [name for name in self.fields if self.key(name) not in settled]
        texts = {name_key(text): name for name in wanted for text in (self.fields[name].label, name)}
        skipped, found = {*matched.values(), *self.computed(table)}, dict[str, list[str]]()
        for column in table.columns:
            # One that has a name of ours was left out by choice, or is for another model.
            is_ours = column.startswith(_OWN_STARTS) or column.partition(":")[0] in MODELS
            if (
                column in skipped
                or is_ours
                or spelling(column) in model_spellings()
                or not table.text(column).any()
            ):
                continue
            words = name_key(split_unit(column)[0])
            close = process.extractOne(words, list(texts), scorer=fuzz.ratio, score_cutoff=84)
            longer = [name for text, name in texts.items() if " " in words and text.startswith(words)]
            names = [*([texts[close[0]]] if close else longer), self.name_for(suggested_fact(column) or "")]
            if names[0] in wanted:
                found.setdefault(names[0], []).append(column)
        return {name: message("near_miss", columns=columns, name=name) for name, columns in found.items()}

    def time_units(self, headings: Mapping[str, str]) -> dict[str, str]:
        """The time unit of each heading that names one."""
        return {name: x for name, text in headings.items() if (x := time_unit_in(self.fields[name], text))}

    def lengths_without_unit(self, headings: Mapping[str, str], own: str) -> list[str]:
        """The lengths of time whose heading, such as "Shelf life", could be in days or in the list's `own` unit."""
        named = self.time_units(headings)
        return [
            name
            for name, heading in headings.items()
            if self.fields[name].unit == TIME and name not in named and name not in heading.lower()
            if own != "day" and (own != "period" or name in self.terms)
        ]


@cache
def list_kind(model: Model) -> ListKind:
    """A list for a model can give its facts, held decisions, today's plan and a range of prices."""
    fields: dict[str, Bounded] = dict(model.inputs)
    for form_field in form_fields(model).values():
        each = form_field.field
        if question := form_field.question:  # Its label is part of a sentence, and cannot head a column.
            help = " ".join([question.text, *(f"{answer.label} …" for answer in question.answers)])
            each = replace(each, label=each.name.replace("_", " ").capitalize(), help=help)
        if each not in (SPEND, *PRICES_TO_ADVISE):  # A list has its own range of prices.
            fields.setdefault(each.name, each)
    keys = {name: key_for(model, name) for name in fields}
    fields |= model.decisions
    for name, decision in model.decisions.items():
        label, help = f"Current {decision.label.lower()}", "What you do today. The gain is measured from it."
        fields[CURRENT + name] = replace(decision, name=CURRENT + name, label=label, help=help)
    own = dict(_PRICES) if model.pricing and model.advises_on_price else {}
    own[EARLIER_COST] = ("Earlier cost", "What a unit cost before. The totals say what you earned then.")
    for name, (label, help) in own.items():
        valid = fields[COST].valid if name == EARLIER_COST else POSITIVE
        fields.setdefault(name, Bounded(name, label, MONEY_PER_UNIT, help, valid=valid))
    if "order_quantity" in model.quantities:
        fields |= {stock.name: stock for stock in (ON_HAND, ON_ORDER)}
    best = (f"best_{name}" for name in ("price", "profit", *model.decisions, *model.outcomes))
    off = {
        name: cast(float, model.inputs[name].neutral) for name in (model.terms.names if model.terms else ())
    }
    results = {CURRENT_PROFIT, GAIN, *best}
    return ListKind(
        fields,
        results,
        defaults=off,
        terms=tuple(off),
        decisions=model.decisions,
        usual={"demand_rate": USUAL_DEMAND},
        keys=keys,
        model=model,
    )


@cache
def model_spellings(model: Model | None = None) -> frozenset[str]:
    """Of the names and labels that a list for this model may have, or for any model."""
    kinds = map(list_kind, [model] if model else MODELS.values())
    return frozenset(
        spelling(x) for kind in kinds for each in kind.fields.values() for x in (each.name, each.label)
    )


def can_spend(model: Model) -> bool:
    return bool(model.fixed_spend or (model.promotion and model.promotion.line and model.promotion.rate))

"""The product that "Describe your product" is about, and a box for each of its facts."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from models import Model
from models.core.declarations import MONEY_PER_UNIT, NO_LIMIT, Inputs
from models.core.wording import number, on_screen
from models.product import Draft, Scenario
from models.product.describing import in_model, new_product
from models.product.facts import form_fields, input_for, key_for, shared_facts

from ...bench import Bench, latest_product
from ...text import plain
from ...value_box import value_box
from ...widgets import bound, help_text


class Form:
    """It edits the page's own product, or else a draft: a new product, or the last one from another model."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.model = bench, bench.model
        self._start = self._first(bench.model)

    def _first(self, model: Model) -> Scenario:
        known, currency = latest_product(), self.bench.scenario.currency
        return (
            in_model(known, model)
            if known
            else new_product(model, Draft(currency=currency, time_unit="week"))
        )

    @property
    def product(self) -> Scenario:
        bench = self.bench
        return bench.draft or (bench.scenario if bench.scenario.is_own else self._start)

    def edit(self, change: Callable[[Scenario], Scenario]) -> None:
        self.bench.describe(change(self.product))

    def state(self, facts: Inputs) -> None:
        self.edit(lambda product: product.stating(facts))

    def key(self, *parts: str) -> str:
        return self.bench.key("form", *parts)

    def boxes(self, keys: Iterable[str]) -> None:
        for key in keys:
            self._box(key)

    def _box(self, key: str) -> None:
        product, blank = self.product, form_fields(self.model)[key]
        wording, enter = product.wording, partial(self._enter, key)
        asked = blank.question.text if blank.question else ""
        field = replace(
            blank.field, label=wording.fill(blank.field.label), help=blank.field.help or asked, symbol=""
        )
        widget = self.key(*["answer"] * bool(blank.question), field.name)
        if field.choices:
            st.selectbox(
                plain(field.label),
                list(field.choices),
                format_func=field.choices.__getitem__,
                help=help_text(field, wording),
                **bound(widget, product.facts.get(key, self._unstated(key)), enter),
            )
            return
        known = {**self._fitted(), **product.facts}
        is_extra = field.unit == MONEY_PER_UNIT and key not in ("price", "reference_price", "unit_cost")
        bases = {
            name: known[x]
            for name, x in (("price", "price"), ("cost", "unit_cost"))
            if is_extra and x in known
        }
        unstated = self._unstated(key)
        hint = (
            "no limit"
            if unstated == NO_LIMIT
            else number(on_screen(field, unstated), 4)
            if isinstance(unstated, int | float)
            else ""
        )
        value_box(
            field,
            wording,
            product.facts.get(key),
            enter,
            key=widget,
            placeholder=hint,
            start=known.get(key),
            bases=bases,
        )

    def _enter(self, key: str, value: Any) -> None:
        self.state({key: value})

    def _fitted(self) -> dict[str, Any]:
        product = self.product
        shared = shared_facts(product.estimate) if product.estimate else {}
        return shared | {key_for(self.model, name): x for name, x in product.fitted.items()}

    def _unstated(self, key: str) -> Any:
        """What holds while a box is empty: the fit's figure, one that follows from other facts, or a neutral one."""
        name = input_for(self.model, key)
        derived = self.product.inputs_so_far[name] if name else None
        return derived if name and self.product.is_complete else self._fitted().get(key, derived)

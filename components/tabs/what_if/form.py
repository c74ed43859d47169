"""What has been typed into "Describe your product", and the scenario that it comes to."""

from dataclasses import replace
from typing import Any

import streamlit as st

from models import InputError, Note, analysis
from models.analysis.describing import required, set_by, supplied_by
from models.analysis.fitted import fitted_inputs, fitted_promotion
from models.core.abilities import Question
from models.core.declarations import Input, Inputs
from models.core.wording import Wording
from models.sharing.scenario import Scenario
from models.sharing.today import holds_for

from ...bench import Bench
from . import options
from .unknown_spend import SPEND

_OWN = "Your own product"


def shown_answer(field: Input, wording: Wording) -> Input:
    """An answer as it is on screen, where a share is a per cent."""
    valid = options.in_per_cent(field.valid) if field.unit.style == "percent" else field.valid
    return replace(field, label=wording.fill(field.label), valid=valid)


class Form:
    """What was typed lies over `base`, the user's own product if they build on it, and under the fit."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.model, draft = bench, bench.model, bench.draft
        self._typed: dict[str, Any] = st.session_state.setdefault(bench.key("form"), {})
        self.estimate = draft.estimate if draft else None
        self.fitted = fitted_inputs(self.model, self.estimate) if self.estimate else {}
        if draft and self._typed.setdefault(" draft", draft) is not draft:
            # The costs typed for one fit may suit the next, but its name and spend do not.
            self._typed.update({" draft": draft, "name": None, "spend": None})
        builds_on = bench.scenario.origin.startswith(_OWN) and not (
            self.estimate and self.estimate.kind == "price"
        )
        self.own = bench.scenario if builds_on else None
        self.base = self.own if self._typed.get("keep", True) else None
        self._start = self._not_neutral(self.base.inputs) if self.base else {}
        promotion = fitted_promotion(self.model, self.estimate)
        self.asks_spend = promotion is not None
        known = {*self.fitted, *([promotion[1]] if promotion else [])}
        self.questions = [
            each for each in self.model.questions if not known & set(set_by(self.model, [each]))
        ]
        self.settled = known | supplied_by(self.model, self.questions)

    def _not_neutral(self, inputs: Inputs) -> dict[str, Any]:
        names = {name for name, x in inputs.items() if x != self.model.inputs[name].neutral}
        names |= {name for lever in self.model.levers if names & set(lever.needs) for name in lever.needs}
        return {name: inputs[name] for name in names}

    def get(self, slot: str) -> Any:
        return self._typed.get(slot, self._start.get(slot))

    def set(self, slot: str, value: Any) -> None:
        self._typed[slot] = value

    def set_units(self, **units: str) -> None:
        self._typed.update(units)

    @staticmethod
    def slot(answer: Input) -> str:
        return f"answer-{answer.name}"

    def close(self) -> None:
        self._typed.clear()
        self.bench.draft = None

    @property
    def name(self) -> str:
        start = self.base or self.bench.draft
        return (self.get("name") or "").strip() or (start.name if start else "My product")

    @property
    def wording(self) -> Wording:
        start = self.base or Wording()
        neutral = {name: each.neutral for name, each in self.model.inputs.items()}
        return Wording(
            self.get("currency") or start.currency,
            self.get("time_unit") or start.time_unit,
            self.model.basis(neutral | self._inputs),
        )

    @property
    def answered(self) -> list[Question]:
        return [
            question
            for question in self.questions
            if any(self.get(self.slot(answer)) is not None for answer in question.answers)
        ]

    @property
    def missing(self) -> list[str]:
        coming = supplied_by(self.model, self.answered)
        return [name for name in required(self.model) if name not in {*self._inputs, *self.fitted, *coming}]

    @property
    def _inputs(self) -> dict[str, Any]:
        names = [name for name in self.model.inputs if name not in self.fitted]
        return {name: self.get(name) for name in names if self.get(name) is not None}

    def _answers(self, question: Question) -> Inputs:
        answers = {}
        for field in question.answers:
            shown, typed = shown_answer(field, self.wording), self.get(self.slot(field))
            if typed is None:
                raise InputError(f"Answer “{shown.label}” too, or empty the rest of that question.")
            answers[field.name] = options.checked(shown, typed) / (
                100 if field.unit.style == "percent" else 1
            )
        return answers

    def scenario(self) -> tuple[Scenario, tuple[Note, ...]]:
        """Raises `InputError` until the form describes a product that has a plan."""
        model, estimate, draft, spend = self.model, self.estimate, self.bench.draft, self.get("spend")
        product = analysis.describe_product(
            model,
            self._inputs,
            {name: x for question in self.answered for name, x in self._answers(question).items()},
            estimate=estimate,
            spend=options.checked(SPEND, spend) if self.asks_spend and spend is not None else None,
        )
        inputs = {name: product.inputs[name] for name in model.inputs}
        start = self.base or Scenario(model=model.id, name="", inputs={}, origin=_OWN)
        held = {**start.held, **{name: x for name, x in product.inputs.items() if name in model.decisions}}
        current, notes = dict(start.current), product.notes
        if estimate and (promotion := fitted_promotion(model, estimate)):
            current[promotion[0].decision] = estimate.values["promotion"]
        kept_price = None if "price" in self._typed else start.current_price
        best = model.solve(**inputs, **held)
        seen = estimate.price_range if estimate else None
        if seen and "price" in model.outcomes and not seen[0] <= best.value("price") <= seen[1]:
            held |= holds_for(model, analysis.best_price(model, *seen, inputs=inputs), inputs)
            text = (
                "The best price lies outside those observed, so the plan is held at the best one within them."
            )
            notes += (Note("beyond_observed", ("price",), text),)
        return replace(
            start,
            name=self.name,
            inputs=inputs,
            held=held,
            current=current,
            current_price=kept_price or inputs.get("price"),
            currency=self.wording.currency,
            time_unit=self.wording.time_unit,
            origin=f"{start.origin}. {draft.origin}" if draft else start.origin,
            estimate=estimate or start.estimate,
        ), notes

"""A product in another time unit. Every figure keeps its meaning: 6 days stay 6 days, and 70 a week are 10 a day."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..catalog import MODELS
from ..core.checks import check_labelled
from ..core.declarations import Input, Inputs, Quantity
from ..core.errors import InputError
from ..core.input_mapping import neutral_inputs
from ..core.model import Model
from ..core.units import DAYS_IN, MONEY, MONEY_ON_BASIS, UNITS_PER_TIME
from .facts import CURRENT, PERIOD_DAYS, fact_fields, key_for, usable
from .scenario import Scenario, differing
from .what_ifs import spend_of


class UnknownLengthError(InputError):
    """Figures cannot be converted until the user says how many days the time unit `unit` has."""

    def __init__(self, unit: str) -> None:
        super().__init__(f"How many days does one {unit} have? Your figures are converted with that.")
        self.unit = unit


def in_time_unit(scenario: Scenario, unit: str, days: float | None = None) -> Scenario:
    """With every rate and duration restated in `unit`, which has `days` calendar days if it is not the usual one.

    A "period" has no name yet, so one of unknown length is only given the new name. Raises `UnknownLengthError`
    where another length is needed. The scenario's own is its fact `period_days`.

    >>> cheese = Scenario(model="promotion", name="Cheese", facts={"demand_rate": 70}, time_unit="week")
    >>> in_time_unit(cheese, "day").facts
    {'demand_rate': 10.0}
    """
    stated = {PERIOD_DAYS.name: None if days is None else check_labelled(PERIOD_DAYS, days)}
    before, after = scenario.days_in_time_unit, days or DAYS_IN.get(unit)
    renamed = replace(scenario, time_unit=unit, facts={**scenario.facts, **stated})
    is_same = before == after and (before or unit == scenario.time_unit)
    if is_same or (scenario.time_unit == "period" and not before):
        return renamed
    if scenario.estimate:
        raise InputError(
            f"The fit is by the {scenario.time_unit}, so the plan is too. To plan by the {unit}, fit the sales again."
        )
    if not (before and after):
        if _converted(renamed, 2) == renamed:  # No figure depends on time yet.
            return renamed
        raise UnknownLengthError(unit if before else scenario.time_unit)
    return _converted(renamed, after / before)


def _converted(scenario: Scenario, ratio: float) -> Scenario:
    """In a time unit that is `ratio` times as long."""
    model = MODELS[scenario.model]
    today = {**neutral_inputs(model), **scenario.base, **usable(model, scenario.facts)}

    def convert(values: Inputs, fields: Mapping[str, Quantity], inputs: Inputs = today) -> dict[str, Any]:
        return {key: _value(fields[key], x, ratio, inputs_of(key, inputs)) for key, x in values.items()}

    def inputs_of(key: str, own: Inputs) -> Inputs:
        other = MODELS.get(key.partition(":")[0], model)
        return own if other is model else {**neutral_inputs(other), **usable(other, scenario.facts)}

    # Only the input that holds a shared fact knows how it changes, as with a Weibull scale.
    shared = {x.fact.name: model.inputs[x.name] for x in model.mapping.conversions if not x.to_input}
    waiting = {f"{x.id}:{CURRENT}{k}": each for x in MODELS.values() for k, each in _decisions(x).items()}
    facts = {**fact_fields(model), **waiting, **shared}
    changed, decisions = {**today, **scenario.changed}, _decisions(model)
    if model.promotion:
        spend = spend_of(model, changed)
        is_for_a_span = spend.unit == MONEY_ON_BASIS and model.basis(changed) != "time"
        decisions[spend.name] = replace(spend, unit=MONEY) if is_for_a_span else spend
    # A change of one input, such as a Weibull shape, can make another convert differently than today's does.
    inputs = scenario.inputs if scenario.changed and scenario.is_complete else {}
    apart = differing(convert(inputs, model.inputs, changed), convert(inputs, model.inputs))
    movable = {**facts, **model.inputs}
    # An assumption that any model's answer rests on keeps its meaning too, as dates in steps of a week do.
    kept: dict[str, Any] = {}
    for each in MODELS.values():
        there = scenario if each is model else Scenario(model=each.id, name="", facts=scenario.facts)
        if there.is_complete:
            assumed = {name: x for name, x in there.todays_inputs.items() if name not in there.stated}
            moved = differing(convert(assumed, each.inputs, there.todays_inputs), assumed)
            kept |= {key_for(each, name): x for name, x in moved.items()}
    return replace(
        scenario,
        risk={
            name: tuple(_value(movable[name], x, ratio, changed) for x in ends)
            for name, ends in scenario.risk.items()
        },
        base=convert(scenario.base, model.inputs),
        facts=convert(scenario.facts, facts) | kept,
        changes=convert(scenario.changes, movable, changed) | apart,
        current=convert(scenario.current, decisions),
        tried=convert(scenario.tried, decisions),
        held=convert(scenario.held, decisions),
    )


def _decisions(model: Model) -> dict[str, Quantity]:
    """With no cycle, a plan covers one time unit, so its order and its marketing are rates."""
    is_one_off = model.basis(model.defaults) == "time" and "cycle_length" not in model.outcomes
    return {name: replace(x, unit=UNITS_PER_TIME) if is_one_off else x for name, x in model.holdable.items()}


def _value(field: Quantity, value: Any, ratio: float, inputs: Inputs) -> Any:
    if value is None:
        return None
    if isinstance(field, Input) and field.in_time:
        found = field.in_time(value, ratio, inputs)
    elif power := field.unit.time_power:
        found = value * ratio**-power
    else:
        return value
    return found if isinstance(found, str) else float(f"{found:.15g}")

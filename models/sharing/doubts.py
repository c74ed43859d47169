"""A scenario's risk, against today's plan, in figures and in words."""

import math

from ..analysis.risks import CHANCE, FIT, Risk, risk
from ..catalog import MODELS
from ..core.result import Result
from ..core.wording import number
from .scenario import Scenario
from .sentences import Answer, paragraph, price_test, reason
from .today import price_change, todays_plan

_DOUBTS = {FIT: "The fit to your sales", CHANCE: "Demand's own randomness"}


def has_doubts(scenario: Scenario) -> bool:
    fitted = scenario.estimate and scenario.estimate.uncertain
    return bool(scenario.risk or fitted or MODELS[scenario.model].random_profit)


def scenario_risk(scenario: Scenario, best: Result) -> Risk:
    """With today's price and plan scored in the same draws, unless they are the best plan's."""
    today = todays_plan(scenario, best)
    plan = {name: today.value(name) for name in (*today.decisions, *({"price"} & set(today.inputs)))}
    same = all(math.isclose(x, best.value(name), rel_tol=1e-6) for name, x in plan.items())
    return risk(
        MODELS[scenario.model],
        scenario.risk,
        inputs=scenario.given,
        current=None if same else plan,
        estimate=scenario.estimate,
    )


def labelled_drivers(scenario: Scenario, found: Risk) -> dict[str, tuple[float, float]]:
    inputs = MODELS[scenario.model].inputs
    return {_DOUBTS.get(name) or inputs[name].label: ends for name, ends in found.drivers.items()}


def risk_answer(scenario: Scenario, found: Risk) -> Answer:
    wording, today = scenario.wording, found.current
    low, middle, high = map(wording.money, found.percentiles.values())
    spread = f"Nine times in ten, this plan makes from {low} to {high} {wording.fill('{basis}')}."
    rest = f"The middle is {middle}, and the chance of a loss is {_chance(found.chance_of_loss)}."
    if low == high:
        spread = f"Nothing in doubt here moves this plan from {wording.earning(found.percentiles[50])}."
        rest = "Give demand or costs a range to see its risk."
    elif len(found.drivers) > 1:
        first = next(iter(found.drivers))
        widest = _DOUBTS.get(first) or f"“{MODELS[scenario.model].inputs[first].label}”"
        rest += f" {widest} drives the spread most."
    if today is None or found.chance_of_beating is None:
        return Answer(spread, rest, _cautions(scenario, found))
    at = f" at {wording.money(today.value('price'))}" if price_change(today, found.plan) else ""
    test = price_test(scenario, today, found.plan)
    beats = f"The chance that this plan beats today's{at} is {_chance(found.chance_of_beating)}."
    return Answer(
        paragraph(beats, test.headline),
        paragraph(spread, rest, test.detail if test.headline else ""),
        paragraph(test.caution, _cautions(scenario, found)),
    )


def _chance(share: float) -> str:
    """Draws cannot show that anything is certain."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def _cautions(scenario: Scenario, found: Risk) -> str:
    model, total = MODELS[scenario.model], len(found.profit) + found.refused
    refused = f"{found.refused:,} of {total:,} draws made no sense and were left out. In one: "
    moved = [
        f"“{model.inputs[name].label}” is set to {number(x, 4)}, but its likely value here is {number(likely, 4)}."
        for name, (_, likely, _) in scenario.risk.items()
        if (x := scenario.inputs[name]) is not None and not math.isclose(likely, x, rel_tol=1e-3)
    ]
    return paragraph(refused + reason(scenario, found.reason) if found.refused else "", *moved)

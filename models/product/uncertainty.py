"""A scenario's risk, against today's plan, in figures and in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..analysis.risks import CHANCE, FIT, PERCENTILES, Risk, risk_around, risk_picture
from ..analysis.sensitivities import converted_facts, fact_names, uncertain_fields, uncertain_value
from ..catalog import MODELS
from ..core.input_mapping import missing_inputs
from ..core.presentation import Answer
from ..core.problem import usual_range
from ..core.result import Note
from ..core.units import TIME
from ..core.wording import chance_words, significant
from .advice import Appraisal
from .plans import is_same_plan
from .price_verdicts import price_change
from .scenario import Scenario
from .sentences import paragraph, price_kept, price_test, reason

Ends = tuple[float, float, float]

_USUAL_UNCERTAINTY = 0.2
_SOURCES = {FIT: "The fit to your sales", CHANCE: "Demand's own randomness"}


def has_uncertainty(scenario: Scenario) -> bool:
    fitted = scenario.fit and scenario.fit.uncertain
    random = MODELS[scenario.model].random.profit and scenario.inputs.get("demand_spread") != 0
    return bool(scenario.risk or fitted or random)


def facts_price(scenario: Scenario) -> float | None:
    """The price at which the user's facts hold. An example has none: its coefficients are what was given."""
    return scenario.todays_price if scenario.is_own else None


def uncertain_choices(scenario: Scenario) -> dict[str, str]:
    """What a range can be put on, with its label: facts as a user gives them, and not their coefficients."""
    model = MODELS[scenario.model]
    facts, fields = fact_names(model), uncertain_fields(model)
    used = (facts.get(name, name) for name in scenario.in_use if name in fields)
    return {name: fields[name].label for name in (*used, *scenario.risk)}


def demand_and_costs(scenario: Scenario) -> list[str]:
    """The figures that every product must give, apart from its price, its response to price and its dates."""
    model, offered = MODELS[scenario.model], uncertain_choices(scenario)
    asked = (name for each in model.mapping.questions for name in each.gives)
    others = {"price", *(model.pricing.inputs if model.pricing else ()), *asked}
    basics = (x for x in missing_inputs(model, ()) if x not in others and model.inputs[x].unit != TIME)
    return [fact for name in basics if (fact := fact_names(model).get(name, name)) in offered]


def _value(scenario: Scenario, name: str) -> float | None:
    return uncertain_value(MODELS[scenario.model], name, scenario.inputs, scenario.todays_price)


def usual_ends(scenario: Scenario, name: str) -> Ends:
    model, likely = MODELS[scenario.model], _value(scenario, name) or 0
    field = uncertain_fields(model)[name]
    column = converted_facts(model)[name].name if name in converted_facts(model) else name
    width = _USUAL_UNCERTAINTY * (abs(likely) or usual_range(model, column, scenario.inputs)[1])
    ends = [round(x) if field.whole else significant(x, 4) for x in (likely - width, likely + width)]
    low, high = (x if field.valid.holds(x) else likely for x in ends)
    return low, likely, high


def ranges_now(scenario: Scenario) -> dict[str, Ends]:
    """Each range, moved with its input: the likely value is always the one on the page."""
    found = {}
    for name, (low, likely, high) in scenario.risk.items():
        field, now = uncertain_fields(MODELS[scenario.model])[name], _value(scenario, name)
        found[name] = low, likely, high
        if now is not None and now != likely and field.valid.holds(now):
            ends = [x * now / likely if now * likely > 0 else x + now - likely for x in (low, high)]
            ends = [round(x) if field.whole else float(f"{x:.12g}") for x in ends]
            ends = [min(max(x, field.valid.low), field.valid.high) for x in ends]
            low, high = (x if field.valid.holds(x) else now for x in ends)
            found[name] = low, now, high
    return found


def with_end(scenario: Scenario, name: str, at: int, value: float) -> Scenario:
    """With the low, likely or high value of a range changed. The likely one is the input itself."""
    low, likely, high = (value if at == place else x for place, x in enumerate(ranges_now(scenario)[name]))
    scenario = replace(scenario, risk={**scenario.risk, name: (low, likely, high)})
    if at != 1:
        return scenario
    fact = converted_facts(MODELS[scenario.model]).get(name)
    if fact and fact.to_input:
        name, value = fact.name, fact.to_input(value, {**scenario.inputs, "price": scenario.todays_price})
    return scenario.trying({name: value})


def scenario_risk(advice: Appraisal, *, keep_price: bool = True) -> Risk:
    """The risk of the plan that the answer is about, with today's scored in the same draws if it is another."""
    scenario, plan = advice.scenario, advice.plan
    model = MODELS[scenario.model]
    today = advice.compared.get("Today")
    other = None if today and is_same_plan(model, today, plan) else today
    return risk_around(
        model,
        plan,
        other,
        ranges_now(scenario),
        scenario.fit,
        keep_price=keep_price,
        answers=scenario.answers,
    )


def labelled_drivers(scenario: Scenario, found: Risk) -> dict[str, tuple[float, float]]:
    fields = uncertain_fields(MODELS[scenario.model])
    return {_SOURCES.get(name) or fields[name].label: ends for name, ends in found.drivers.items()}


def risk_answer(scenario: Scenario, found: Risk) -> Answer:
    wording, today = scenario.wording, found.current
    low, middle, high = map(wording.money, found.percentiles.values())
    gain, makes = _gain_spread(scenario, found), f"from {low} to {high} {wording.fill('{basis}')}"
    spread = gain or f"Nine times in ten, this plan makes {makes}."
    rest = f"The middle is {middle}, and the chance of a loss is {chance_words(found.chance_of_loss)}."
    if gain:
        rest = f"Its profit is then {makes}. {rest}"
    if low == high:
        earning = wording.earning(found.percentiles[50])
        spread = f"Nothing that is uncertain here moves this plan from {earning}."
        rest = "Give demand or costs a range to see its risk."
    elif len(found.drivers) > 1:
        first = next(iter(found.drivers))
        widest = _SOURCES.get(first) or f"“{uncertain_fields(MODELS[scenario.model])[first].label}”"
        rest += f" {widest} drives the spread most."
    rest = paragraph(rest, price_kept(scenario, found.held_price))
    certain = low == high and found.current_profit is not None and not np.ptp(found.current_profit)
    answer = Answer(spread, rest, tuple(_warnings(scenario, found)), picture=risk_picture(found))
    if today is None or found.chance_of_beating is None or certain:
        return answer
    is_repriced = price_change(MODELS[scenario.model], today, found.plan)
    at = f" at {wording.price(today.value('price'))}" if is_repriced else ""
    test = price_test(scenario, today, found.plan)
    beats = f"The chance that this plan beats today's{at} is {chance_words(found.chance_of_beating)}."
    notes = (*test.notes, *answer.notes)
    return Answer(paragraph(beats, test.headline), paragraph(spread, rest), notes, picture=answer.picture)


def _gain_spread(scenario: Scenario, found: Risk) -> str:
    """Where the rival is doing nothing, a profit can still be the wrong choice."""
    model = MODELS[scenario.model]
    if found.gain is None or not model.gain or not found.gain.any():
        return ""
    low, _, high = map(scenario.wording.money, np.percentile(found.gain, PERCENTILES))
    return (
        f"Nine times in ten, the {model.outcomes[model.gain].label.lower()} is from {low} to {high}. "
        f"The chance that this plan does not pay is {chance_words(float(np.mean(found.gain < 0)))}."
    )


def _warnings(scenario: Scenario, found: Risk) -> Iterator[Note]:
    if found.outlasting:
        chance = chance_words(found.outlasting)
        text = f"The chance that some of the order outlasts its shelf life is {chance}."
        yield Note("outlasting", ("shelf_life",), f"{text} These profits include that waste.")
    if found.refused:
        text = f"{found.refused:,} of {len(found.profit) + found.refused:,} draws made no sense and were left out."
        yield Note("refused_draws", (), f"{text} In one: {reason(scenario, found.reason)}")
    if scenario.estimate and scenario.estimate.doubts:
        text = "The fit is doubtful, so the real spread may be wider than these draws."
        yield Note("doubtful_fit", (), text)

"""Answers about a scenario in words, so that the page and the report say the same."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..analysis.break_evens import Evidence, PriceVerdict, judge_change, needed
from ..analysis.plans import gain_over
from ..catalog import MODELS
from ..core.declarations import PROFIT
from ..core.errors import joined
from ..core.estimate import Estimate
from ..core.input_mapping import REFERENCE_PRICE, demand_facts
from ..core.presentation import Answer, Table
from ..core.result import Note, Result
from ..core.units import UNITS
from ..core.wording import Wording, number, percent
from ..supplier_terms.notes import TERM_CODES
from .advice import WARNINGS, Appraisal, Verdict, cuts_below_seen, matters
from .calculators import lead_sentence
from .facts import input_for, key_for
from .plans import what_ifs
from .price_verdicts import evidence_of, judge_plans, margin_of, price_change
from .scenario import Scenario

CALM_CODES = ("assumed", "replaced", "best_plan", "demand_at_price", *TERM_CODES)
"""The notes that inform, and warn of nothing."""

_ABOUT_THE_BEST = ("keep", "today_earns_more", "too_close", "unseen_price", "long_cycle", "under_one_unit")


_VERDICTS = {
    PriceVerdict.TOO_CLOSE: "The {} is too close to call.",
    PriceVerdict.PAYS: "The {} very likely pays.",
    PriceVerdict.DOES_NOT_PAY: "The {} very likely does not pay.",
    PriceVerdict.DOUBTFUL: "The fit is too doubtful to tell whether the {} pays.",
}


def paragraph(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def reason(scenario: Scenario, error: str) -> str:
    """A model's refusal of a value that an analysis tried, which nobody typed and so needs no exact digits."""
    text = MODELS[scenario.model].in_words(error)
    return re.sub(r"\d+\.\d{5,}", lambda tried: number(float(tried[0]), 5), text)


def compared(wording: Wording, profit: float, other: float) -> str:
    """Such as "$12 a week more than"."""
    if math.isclose(profit, other, rel_tol=1e-7, abs_tol=0.005):
        return "the same as"
    return f"{wording.amount(abs(profit - other), PROFIT.unit)} {'more' if profit > other else 'less'} than"


def holding(scenario: Scenario, names: Iterable[str]) -> str:
    holdable = MODELS[scenario.model].holdable
    labels = [f"“{holdable[name].label}”" for name in names if name in holdable and name in scenario.holds]
    return f"{joined(labels)} {'stays' if len(labels) == 1 else 'stay'} held." if labels else ""


def price_kept(scenario: Scenario, price: float | None) -> str:
    return f"The shelf price is held at {scenario.wording.price(price)}." if price else ""


def headline(advice: Appraisal) -> tuple[str, tuple[Note, ...]]:
    """The answer in a sentence or two, about `advice.plan`, and the notes that it leaves unsaid."""
    scenario, best, plan = advice.scenario, advice.best, advice.plan
    model, wording = MODELS[scenario.model], scenario.wording
    sentence, notes = model.sentence(plan, wording), list(advice.notes)
    on_product = [x for x in notes[len(best.notes) :] if x.code not in _ABOUT_THE_BEST]
    if advice.yours:
        sentence = lead_sentence(advice) or paragraph(_against_today(advice), "Your plan:", sentence)
        notes = [*plan.notes, *on_product, *_on_your_plan(advice)]
    elif advice.verdict == Verdict.DO_NOT_STOCK:
        notes = notes[len(best.notes) :]
        sentence = notes.pop(0).text
    elif plan is advice.today:
        sentence = f"Keep what you do. {sentence}"
        notes = [*plan.notes, *on_product, *_beside_the_best(advice)]
    elif advice.today and not advice.today.allowed:
        notes += [replace(x, text=f"Today's plan is not allowed. {x.text}") for x in _broken(advice.today)]
    if advice.problem:
        notes.insert(0, Note("no_plan", (), model.in_words(advice.problem)))
    notes += [*scenario.notes, *demand_at_price(scenario)] if scenario.is_own else []
    return sentence, tuple(note.told_in(wording) for note in notes if not _is_negligible(note, plan))


def _broken(plan: Result) -> list[Note]:
    return [Note(x.code, x.names, x.text) for x in plan.notes if x.code == "beyond_limit"]


def _against_today(advice: Appraisal) -> str:
    yours, today = advice.plan, advice.today
    if _broken(yours):
        return "Your plan breaks a limit or a supplier's term."
    if not today:
        return ""
    return f"Your changes earn {compared(advice.scenario.wording, yours.profit, today.profit)} today."


def _on_your_plan(advice: Appraisal) -> Iterator[Note]:
    if advice.today:
        test = price_test(advice.scenario, advice.today, advice.plan)
        if test.headline:
            yield Note("price_verdict", ("price",), test.headline)
        yield from test.notes
    if cuts_below_seen(advice.scenario, advice.plan, Evidence.of(advice.scenario.estimate)):
        yield Note("unseen_price", (), WARNINGS["unseen_price"])
    if not lead_sentence(advice):
        yield from _beside_the_best(advice)


def _beside_the_best(advice: Appraisal) -> list[Note]:
    scenario, gain = advice.scenario, gain_over(advice.best, advice.plan)
    if gain <= 0:
        return []
    wording = scenario.wording
    text = f"The best plan earns {wording.amount(gain, PROFIT.unit)} more."
    plan = MODELS[scenario.model].sentence(advice.best, wording) if advice.yours else ""
    return [Note("best_plan", (), paragraph(text, plan), amount=gain)]


def demand_at_price(scenario: Scenario) -> list[Note]:
    """The price that a demand was stated for, and what it becomes at the price on screen, where they differ."""
    model, inputs, price = MODELS[scenario.model], scenario.inputs, scenario.price_on_screen
    reference, elasticity = inputs.get(REFERENCE_PRICE), inputs.get("price_elasticity")
    name = next((input_for(model, key_for(model, x)) for x in reversed(demand_facts(model))), None)
    if not (name and reference and elasticity and price > 0 and price != reference):
        return []
    field, wording = model.inputs[name], scenario.wording
    stated, now = inputs[name], inputs[name] * math.exp(min(-elasticity * math.log(price / reference), 230))
    text = (
        f"“{field.label}” is {wording.amount(stated, field.unit)} at a price of {wording.price(reference)}. "
        f"At {wording.price(price)} it becomes {wording.amount(now, field.unit)}."
    )
    return [Note("demand_at_price", (name, REFERENCE_PRICE), text, amount=now)]


def _is_negligible(note: Note, plan: Result) -> bool:
    """A term or another plan nearly always makes some difference, and a very small one is no news."""
    return note.code in ("term_cost", "best_plan") and not matters(note.amount, plan)


def beyond_observed(wording: Wording, evidence: Evidence, price: float) -> tuple[Note, ...]:
    if not evidence.never_saw(price):
        return ()
    low, high, asked = map(wording.price, (*evidence.seen, price))
    text = f"{asked} lies outside the prices observed, {low} to {high}, so demand at it is a guess."
    return (Note("unseen_price", ("price",), text),)


def price_test(scenario: Scenario, before: Result, after: Result) -> Answer:
    """What the fit says of the change of price, if it can say, and what the change needs in order to pay."""
    model, evidence = MODELS[scenario.model], evidence_of(scenario)
    if not (change := price_change(model, before, after)):
        return Answer("")
    verdict = PriceVerdict(judge_plans(model, before, after, evidence).item())
    level = model.promotion and model.promotion.decision
    alone = (level and before.decisions[level] != after.decisions[level]) or {*what_ifs(scenario)} - {"price"}
    (price, cost), new = map(float, margin_of(model, before)), after.value("price")
    return _change_answer(scenario.wording, price, cost, change, new, evidence, verdict, bool(alone))


def _change_answer(
    wording: Wording,
    price: float,
    cost: float,
    change: float,
    new_price: float,
    evidence: Evidence,
    verdict: PriceVerdict,
    alone: bool = False,
) -> Answer:
    guess, size = beyond_observed(wording, evidence, new_price), percent(abs(change))
    if not price > cost:
        return Answer(
            "", "Today's price leaves no margin over the unit cost." if price <= cost else "", guess
        )
    article = "An" if size.startswith("8") or size.rstrip("%").partition(".")[0] in ("11", "18") else "A"
    move = f"{size} {'cut' if change < 0 else 'rise'}" + ", taken alone," * alone
    if verdict == PriceVerdict.NO_MARGIN:
        needs = f"{article} {move} leaves no margin over the unit cost, so no extra sales can make it pay."
        return Answer("", needs, guess)
    units, elasticity = map(float, needed(price, cost, change))
    if change < 0:
        needs = f"{article} {move} needs {percent(units)} more units to pay, before stock costs"
    else:
        needs = f"{article} {move} pays if it loses under {percent(-units)} of units, before stock costs"
    needs += f": an elasticity {'above' if change < 0 else 'below'} {number(elasticity)}."
    if verdict == PriceVerdict.NONE:
        return Answer("", needs, guess)
    low, high = evidence.interval
    needs += f" Your sales put it at {number((low + high) / 2)}, and anywhere from {number(low)} to {number(high)}."
    if verdict == PriceVerdict.TOO_CLOSE and not low <= elasticity <= high:
        needs += " Stock costs could turn that round."
    return Answer(_VERDICTS.get(verdict, "").format(move), needs, guess)


def cut_answer(
    wording: Wording, price: float, cost: float, cut: float, estimate: Estimate | None, tax_rate: float = 0
) -> Answer:
    """Whether taking the share `cut` off the shelf `price` pays, from a fit alone."""
    evidence, net, new = Evidence.of(estimate), price / (1 + tax_rate), price * (1 - cut)
    verdict = PriceVerdict(judge_change(net, cost, -cut, evidence, new).item())
    found = _change_answer(wording, net, cost, -cut, new, evidence, verdict)
    unsaid = "It cannot pay." if verdict == PriceVerdict.NO_MARGIN else "These rows cannot tell."
    return found._replace(headline=found.headline or unsaid)


def today_stays(scenario: Scenario) -> str:
    """The inputs that today keeps while others are tried."""
    inputs, today = MODELS[scenario.model].inputs, scenario.todays_inputs
    kept = [f"“{inputs[x].label}” at {scenario.in_words(x, today[x])}" for x in what_ifs(scenario)]
    return f"Today still has {joined(kept)}." if kept else ""


def plan_answer(advice: Appraisal) -> Answer:
    """Today's plan beside the user's own and the best: what each gains, and why."""
    scenario, today, yours = advice.scenario, advice.today, advice.yours
    model, wording, now = MODELS[scenario.model], scenario.wording, advice.current
    assert now
    first, price = best_against_now(advice), ""
    if today and yours and price_change(model, today, yours):
        price = price_test(scenario, today, yours).detail
        if today.basis != "cycle" and today.value("units_sold"):
            first = _units_against_today(today, yours)
    assumed = [
        f"“{each.label}” at {wording.amount(now.decisions[name], each.unit)}"
        for name, each in model.decisions.items()
        if today and name not in (*scenario.todays_decisions, *scenario.idle_levers(), *model.price_names)
        if each.unit == UNITS or now.decisions[name] != each.valid.low
    ]
    guess = (
        f"Today is assumed to be at its best where you gave nothing: {joined(assumed)}." if assumed else ""
    )
    notes = [note.told_in(wording) for note in now.notes if note.code in ("beyond_limit", "off_step")]
    differing = tuple(name for name, x in scenario.held.items() if now.value(name) != x)
    if differing and advice.gain < 0:
        notes.append(Note("held", differing, f"In the best plan, {holding(scenario, differing)}"))
    return Answer(first, paragraph(price, _split(advice), guess), tuple(notes))


def _units_against_today(today: Result, yours: Result) -> str:
    change = round(yours.value("units_sold") / today.value("units_sold") - 1, 4)
    if not change:
        return "Your plan sells as many units as today."
    return f"Your plan sells {percent(abs(change))} {'more' if change > 0 else 'fewer'} units than today."


def profit_lines(advice: Appraisal) -> dict[str, list[float]]:
    """Each line of the profit that is not 0, and then the profit, with an amount for each plan that is compared."""
    plans, model = advice.compared.values(), MODELS[advice.scenario.model]
    lines = {line.label: [plan.breakdown[name] for plan in plans] for name, line in model.breakdown.items()}
    lines = {label: amounts for label, amounts in lines.items() if any(amounts)}
    return lines | {PROFIT.label: [plan.profit for plan in plans]}


def profit_table(advice: Appraisal) -> Table:
    """Without a line of cents beside thousands, such as the last part of a unit that is left over."""
    wording, lines = advice.scenario.wording, profit_lines(advice)
    sizes = {label: max(map(abs, amounts)) for label, amounts in lines.items()}
    least = min(1, 5e-4 * max(sizes.values()))
    shown = (label for label in lines if sizes[label] >= least or label == PROFIT.label)
    rows = ((label, *map(wording.money, lines[label])) for label in shown)
    return Table((wording.unit(PROFIT.unit), *advice.compared), tuple(rows), (PROFIT.label,))


def _share(gain: float, before: Result) -> str:
    return f" ({percent(gain / before.profit, signed=True)})" if before.profit > 0 and gain else ""


def _split(advice: Appraisal) -> str:
    """How much of the own plan's gain was typed, and how much came from solving the order again."""
    if not (advice.yours and advice.today) or advice.typed_gain is None:
        return ""
    typed, money = advice.typed_gain, advice.scenario.wording.money
    solved = gain_over(advice.yours, advice.today) - typed
    if not matters(solved, advice.today):
        return ""
    return f"In your plan, what you typed gives {money(typed, signed=True)}, and solving the order again gives {money(solved, signed=True)}."


def best_against_now(advice: Appraisal) -> str:
    """What the best plan earns over today's, or over the deal."""
    scenario, best, now = advice.scenario, advice.best, advice.current
    assert now
    wording, rival = scenario.wording, "today" if advice.today else "your deal"
    earns = f"earns {compared(wording, best.profit, now.profit)} {rival}{_share(advice.gain, now)}"
    keep = "Keep what you do. " * (advice.plan is advice.today)
    if price_change(MODELS[scenario.model], now, best):
        return f"{keep}At {wording.price(best.value('price'))}, the best plan {earns}."
    if advice.gain < 0 and not now.allowed:
        return f"The best plan {earns}, but the plan for {rival} is not allowed."
    return f"{keep}{'With the changed figures, the' if what_ifs(scenario) and advice.today else 'The'} best plan {earns}."

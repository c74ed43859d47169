"""The advice on a product: the gain of the best plan, the verdict, and the warnings that go with them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from ..analysis.break_evens import Evidence, PriceVerdict
from ..analysis.plans import gain_over, own_plan, stake
from ..analysis.prices import ignores_price
from ..catalog import MODELS
from ..core.errors import InputError
from ..core.numerics import plain
from ..core.printing import Printable
from ..core.ranges import REQUIRED
from ..core.result import Note, Result, applying, note_lines
from . import plans
from .price_verdicts import evidence_of, judge_plans, price_change
from .scenario import Scenario

WITHIN_ROUNDING = 0.0025
"""A gain below this share of the profit is less than rounding the inputs would move it."""

WARNINGS = {
    "do_not_stock": "Do not stock this: no plan makes money{price}.",
    "keep": "Keep what you do: the best plan gains too little to matter.",
    "today_earns_more": "Keep what you do: it earns more than this plan.",
    "too_close": "Too close to call: within the fit's interval for the elasticity, "
    "this price may earn more or less than today's.",
    "unseen_price": "This plan goes below any price in the sales history, so the lift that it counts on is a guess.",
    "doubtful_fit": "This rests on a doubtful fit.{reasons}",
    "free_goods": "The goods cost nothing here. If the 0 stands for a cost that is not known, give the real one.",
    "unbounded_price": "This price is not advice. Demand was taken to ignore price, so the highest price always wins.",
    "long_cycle": "One order would last over {span}. Check the demand and the costs, or set a largest order.",
    "under_one_unit": "The order is less than one unit. Unless you buy by weight, a whole one earns less than is shown.",
}

_LONGEST_CYCLE_DAYS = 730
_LONGEST_CYCLE = {"season": 8, "period": 104}  # Two years, if they are quarters and weeks.
_TO_CHECK = ("do_not_stock", "long_cycle", "under_one_unit", "free_goods", "doubtful_fit", "unbounded_price")


class Verdict(StrEnum):
    """What to do with a product.

    >>> from shelflab.models.product import Verdict
    >>> Verdict.KEEP == "keep what you do"
    True
    """

    FOLLOW = "follow the plan"
    KEEP = "keep what you do"
    DO_NOT_STOCK = "do not stock this"


@dataclass(frozen=True, repr=False)
class Appraisal(Printable):
    """Today's plan, the user's own and the best, with the advice. Scalars for one product, or arrays for many.

    `today` is None where nothing was said of today, and `yours` where the user has changed nothing. `gain` is
    what `best` earns over `current`, or else over doing nothing if the model measures that, or else None. Money
    is on the basis of the model's profit. `notes` has those of `best` and then those on the advice, and
    `needs_check` says that one of them is too grave to act on the plan unread.

    `verdict` says what to do with the `scenario`, and `price_verdict` whether the change of price pays. `problem`
    says why today's plan or the user's could not be worked out, if so.

    >>> from shelflab.models.product import Scenario, appraise
    >>> found = appraise(Scenario(model="promotion", name="Mine", inputs={}, current={"order_quantity": 500}))
    >>> round(found.gain), str(found.verdict)
    (43140, 'follow the plan')
    """

    scenario: Scenario = field(compare=False)
    best: Result
    today: Result | None
    current: Result | None
    """What the best plan is measured against: today's plan, or for an offer the deal on the table."""
    gain: Any
    verdict: Any
    price_verdict: Any
    notes: tuple[Note, ...]
    needs_check: Any
    problem: str = ""
    """Why today's plan or the user's own is left out, if `advise` found it to be impossible."""

    @cached_property
    def yours(self) -> Result | None:
        if self.problem or not plans.has_own_plan(self.scenario):
            return None
        return self.current if self.current and not self.today else plans.your_plan(self.scenario, self.today)

    @property
    def plan(self) -> Result:
        """The plan that one product's answer is about: the user's own, or else the one that is advised."""
        kept = self.verdict == Verdict.KEEP and self.today and self.today.inputs == self.best.inputs
        return self.yours or (self.today if kept else None) or self.best

    @cached_property
    def compared(self) -> dict[str, Result]:
        """The plans to set side by side, by label. Where nothing was said of today, it is taken at its best."""
        is_known = self.today or self.problem or MODELS[self.scenario.model].gain
        today = self.today if is_known else plans.todays_plan(self.scenario)
        found = {"Today": today, "Yours": self.yours, "Best": self.best}
        return {label: plan for label, plan in found.items() if plan}

    @cached_property
    def typed_gain(self) -> float | None:
        """The part of the own plan's gain over today that comes before the order is solved again."""
        if not (self.yours and self.today):
            return None
        try:
            return gain_over(plans.your_plan(self.scenario, self.today, same_order=True), self.today)
        except InputError:  # Today's order is not possible with these changes.
            return None

    @property
    def differences(self) -> Mapping[str, Any]:
        """What each line of the breakdown adds to the gain."""
        now = self.current
        return {name: x - now.breakdown[name] for name, x in self.best.breakdown.items()} if now else {}

    @property
    def on_the_surface(self) -> dict[str, Result]:
        """Today's plan and the user's own, by label, if they have the best plan's inputs."""
        found = {"Today": self.today, "Yours": self.yours}
        return {label: x for label, x in found.items() if x and x.inputs == self.best.inputs}

    def advised(self, name: str) -> Any:
        """The figure `name` of the plan to act on, in its own unit: today's where that is to be kept, and NaN where there is none."""
        kept = self.current.value(name) if self.current else np.nan
        cases = [np.equal(self.verdict, each.value) for each in (Verdict.FOLLOW, Verdict.KEEP)]
        return plain(np.select(cases, [self.best.value(name), kept], np.nan))

    def _printed(self) -> Mapping[str, Any]:
        figures = self._named("verdict", "gain", "best", "today", "price_verdict", "needs_check")
        return figures | {"notes": note_lines(self.notes)}


def appraise(
    scenario: Scenario,
    best: Result | None = None,
    *,
    evidence: Evidence | None = None,
    prices: tuple[Any, Any] | None = None,
    endings: Sequence[float] = (),
    may_keep: bool = True,
) -> Appraisal:
    """Set the best plan beside today's, with the gain, the verdict and the warnings.

    Raises `InputError` if one product's plan is impossible, and gives an element of an array its own error.

    Args:
        scenario: The product, or arrays of products.
        best: Its optimum, if that is known already.
        evidence: What is known of the fit, if the scenario does not hold it.
        prices: A lowest and a highest price, in money per unit, between which the best plan chooses.
        endings: The endings that a price may have, such as (0.49, 0.99).
        may_keep: Whether today's plan is one that could go on.

    >>> from shelflab.models.product import Scenario, appraise
    >>> str(appraise(Scenario(model="promotion", name="Too cheap", inputs={"price": 90})).verdict)
    'do not stock this'
    """
    best = plans.best_plan(scenario, prices=prices, endings=endings, exact=best)
    today = plans.todays_plan(scenario) if _differs_from_best(scenario, prices) else None
    deal = plans.your_plan(scenario, None) if scenario.is_deal and plans.has_own_plan(scenario) else None
    return _appraised(scenario, best, today, today or deal, evidence, prices, may_keep)


def advise(scenario: Scenario, best: Result | None = None) -> Appraisal:
    """`appraise` for an answer that is shown. If only today's plan or the user's is impossible, it says so."""
    best = best or MODELS[scenario.model].solve(**scenario.given)
    try:
        found = appraise(scenario, best)
    except InputError as error:
        found = _appraised(scenario, plans.best_plan(scenario, exact=best), None, None)
        return replace(found, problem=str(error))
    try:
        _ = found.yours
    except InputError as error:
        return replace(found, problem=str(error))
    return found


def _appraised(
    scenario: Scenario,
    best: Result,
    today: Result | None,
    now: Result | None,
    evidence: Evidence | None = None,
    prices: object = None,
    may_keep: bool = True,
) -> Appraisal:
    model, evidence = MODELS[scenario.model], evidence or evidence_of(scenario)
    nowhere = np.zeros(np.shape(best.profit), dtype=bool)
    small, behind = _no_better(scenario, best, now) if now and may_keep else (nowhere, nowhere)
    grave = {*_TO_CHECK, *(each.code for each in model.warnings if each.grave)}
    if model.gain:  # A temporary cut is measured against doing nothing, and its stock is no decision.
        gain, loses = best.outcomes[model.gain], nowhere
        idle = (gain <= 0) | (best.outcomes["units_sold"] <= 0)
        if today:  # Doing nothing is a change, if what is done today loses money.
            idle = idle & ~np.less(today.outcomes[model.gain], 0)
    else:
        gain, idle = None, nowhere
        loses = nowhere | (model.decisions.keys().isdisjoint(scenario.held) & (best.profit <= 0) & ~behind)
        grave.add("loss")
    gain = gain_over(best, now) if now else gain
    keep = small | behind | idle
    verdict = np.select([loses, keep], [Verdict.DO_NOT_STOCK.value, Verdict.KEEP.value], Verdict.FOLLOW.value)
    price_verdict = judge_plans(model, now, best, evidence) if now else np.full(nowhere.shape, "")
    too_close = (price_verdict == PriceVerdict.TOO_CLOSE) & ~loses & ~keep
    cases = {
        "do_not_stock": loses,
        "keep": small & ~loses & ~idle,
        "today_earns_more": behind,
        "too_close": too_close,
        "unseen_price": cuts_below_seen(scenario, best, evidence),
        "doubtful_fit": evidence.doubtful,
        **{code: where & ~loses for code, where in _oddities(scenario, best, prices)},
    }
    is_priced = (model.price_is_input and not prices) or "price" in scenario.holds
    words = {
        "price": " at this price" * is_priced,
        "reasons": "".join(f" {each}" for each in (scenario.estimate.doubts if scenario.estimate else ())),
        "span": _longest_cycle(scenario)[1],
    }
    warnings = ((code, (), where, WARNINGS[code].format_map(words)) for code, where in cases.items())
    notes = (*best.notes, *applying(warnings, best.ok))
    needs_check = np.any([nowhere, *(nowhere | note.where for note in notes if note.code in grave)], axis=0)
    if not nowhere.ndim:
        verdict, price_verdict = Verdict(verdict.item()), PriceVerdict(price_verdict.item())  # type: ignore[assignment]
    return Appraisal(scenario, best, today, now, gain, verdict, price_verdict, notes, plain(needs_check))


def _differs_from_best(scenario: Scenario, prices: object) -> bool:
    """Whether anything is known of today that could set it apart. Otherwise it would be the best plan again."""
    model = MODELS[scenario.model]
    is_priced = (prices or model.price_decision) and scenario.knows_price
    told = scenario.todays_decisions or is_priced or scenario.changed or scenario.tried
    return plans.has_today(scenario) and bool(told or not scenario.is_own)


def _no_better(scenario: Scenario, best: Result, now: Result) -> tuple[Any, Any]:
    """Where the best plan gains too little over going on as now, and where it earns less than that."""
    model, rival = MODELS[scenario.model], now
    # With no order or other price of the user's, their plan is little more than the best one again.
    told = {*scenario.current, *plans.typed_decisions(scenario)} if model.gain else set(scenario.current)
    told -= {model.promotion.decision} if model.promotion else set()
    comparable = bool(told) | np.not_equal(price_change(model, now, best), 0)
    if set(scenario.changed) - {"price"} and not scenario.is_deal:
        # Going on as now happens at the changed costs and limits too.
        unpriced = scenario.trying({"price": scenario.todays_price} if model.price_is_input else {})
        given = {**unpriced.inputs, **unpriced.idle_levers()}
        try:
            rival = own_plan(model, plans.kept_decisions(unpriced, now, orders=bool(told)), given)
        except InputError:
            return np.False_, np.False_
    possible = _can_go_on(rival, scenario.held)
    gain, rounding = gain_over(best, rival), WITHIN_ROUNDING * stake(rival)
    behind = possible & (gain < -rounding) & (rival.profit > 0)
    return comparable & possible & (np.abs(gain) <= rounding), behind


def matters(amount: float, plan: Result) -> bool:
    """Whether a difference in this plan's profit is large enough to tell the user of."""
    return bool(abs(amount) > max(WITHIN_ROUNDING * stake(plan), 0.01))


def _can_go_on(plan: Result, held: Mapping[str, Any]) -> Any:
    """Whether a plan keeps to the limits, terms and holds. Outlasting a shelf life is possible, and is paid for."""
    possible = np.asarray(plan.ok)
    for note in plan.notes:
        if note.code in ("beyond_limit", "off_step") and "shelf_life" not in note.names:
            possible = possible & np.logical_not(note.where)
    for name, x in held.items():
        possible = possible & np.isclose(plan.value(name), x, rtol=1e-9)
    return possible


def cuts_below_seen(scenario: Scenario, plan: Result, evidence: Evidence) -> Any:
    cut = MODELS[scenario.model].mapping.cut
    return plan.outcomes[cut.lowest_price] < evidence.seen[0] * (1 - 1e-9) if cut else False


def _oddities(scenario: Scenario, best: Result, prices: object) -> Iterator[tuple[str, Any]]:
    model = MODELS[scenario.model]
    if (cost := model.inputs.get(model.mapping.cost_input)) and cost.neutral is REQUIRED:
        yield "free_goods", np.equal(best.inputs[cost.name], 0)
    if scenario.is_own and (prices or model.price_decision) and "price" not in scenario.held:
        is_moved = not scenario.knows_price or ~np.isclose(best.value("price"), scenario.price_on_screen)
        yield "unbounded_price", ignores_price(model, best.inputs) & is_moved
    if "cycle_length" in model.outcomes:
        yield "long_cycle", best.outcomes["cycle_length"] > _longest_cycle(scenario)[0]
    if "order_quantity" in model.quantities:
        yield "under_one_unit", (best.value("order_quantity") > 0) & (best.value("order_quantity") < 1)


def _longest_cycle(scenario: Scenario) -> tuple[float, str]:
    """In time units, and in words."""
    days, unit = scenario.days_in_time_unit, scenario.time_unit
    if days is None:
        return _LONGEST_CYCLE[unit], f"{_LONGEST_CYCLE[unit]} {unit}s"
    return _LONGEST_CYCLE_DAYS / days, "two years"

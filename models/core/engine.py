"""The one path from a call to its result: check, search, score and note."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .checks import Batch
from .declarations import Array, Bounded, Input, Inputs, Rule, Values
from .errors import InputError, listed
from .numerics import is_off_step
from .optimisation import search_globally
from .problem import PRICE, Constraints, Declaration, Plan, Search
from .progress import report_progress, stretch_of_progress
from .result import Note, PendingNote, Result

LIMIT_TOLERANCE = 1e-9
"""How near, in ratio, counts as on a limit. Rounding must not put a best plan beyond one."""

_SCORED_AT_ONCE = 8192


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Problem(Declaration):
    """A declared problem, with the calls that solve it."""

    def solve(self, /, **given: Any) -> Result:
        """The best plan. Inputs left out take their defaults, and naming a decision holds it.

        `given` has inputs and decisions by name, in the units that the model's `inputs` and `decisions` declare.
        Arrays broadcast. A bad scalar raises `InputError`, and a bad element gets NaN and its own error.

        >>> MODELS["promotion"].solve(decay_rate=[0, 0.05]).profit.round().tolist()
        [159062.0, 88103.0]
        """
        if self.price_decision and "price" in given:
            return self.solve_at_price(given.pop("price"), **given)
        return run(self, given, self.search or partial(general_search, self))

    def evaluate(self, /, **given: Any) -> Result:
        """What a plan earns. Every decision must be given, but a price stands for the one that sets it.

        `given` is as in `solve`.

        >>> round(MODELS["promotion"].evaluate(order_quantity=5000, promotion=3).profit)
        57981
        """
        self.check_names(given)
        if self.price_decision and "price" in given:
            return self._evaluate_at_price(self.price_decision, given.pop("price"), given)
        if missing := [name for name in self.decisions if name not in given]:
            raise InputError(f"Give {listed(missing)} too: a plan needs every decision.", missing)
        return run(self, given, None)

    def _evaluate_at_price(self, decision: str, price: Any, given: Inputs) -> Result:
        """A shelf price is a fact even once the cost has passed it, so the decision may leave its range."""
        prices = Batch({"price": PRICE}, {"price": price})
        at_one = self.evaluate(**{**given, decision: 1})
        level = prices.values.price.reshape(prices.shape) / at_one.outcomes["price"]
        return run(self, {**given, decision: level}, None, replace(PRICE, name=decision))

    def solve_at_price(self, price: Any, /, **given: Any) -> Result:
        """The best plan that sells at `price`, also where the price follows from a decision.

        The price is money per unit, and `given` is as in `solve`.

        >>> round(MODELS["promotion"].solve_at_price(120).profit)
        51301
        """
        if self.price_is_input:
            return self.solve(**{**given, "price": price})
        if not (self.pricing and self.pricing.decision):
            raise InputError(f"The {self.id} model has no selling price to set.", ("price",))
        if all(name in given for name in self.decisions):
            raise InputError("With every decision held, the price is fixed too. Let one go.", ("price",))
        return run(self, {**given, "price": price}, self.pricing.search or partial(general_search, self))

    def solve_in_region(self, region: int, /, **given: Any) -> Result:
        """The best plan in `region`, the number of one of the kinds in `regions`. `given` is as in `solve`.

        >>> region = min(MODELS["display"].regions.labels)
        >>> round(MODELS["display"].solve_in_region(region).profit)
        474
        """
        regions = self.regions
        if regions is None or region not in regions.labels:
            raise InputError(f"The {self.id} model has no kind of plan numbered {region}.")
        return run(self, given, lambda v, held: regions.search(v, held, region))


def general_search(model: Declaration, v: Values, held: Plan) -> Plan:
    """The best decisions that differential evolution finds within the bounds, limits and steps."""
    if model.terms and model.terms.any_on(vars(v)):
        raise InputError(
            "A general search cannot meet a supplier's terms. Switch them off, or give a `search`."
        )
    free = [name for name in model.decisions if name not in held]
    priced = model.price_decision if "price" in vars(v) else None
    if priced in held:
        raise InputError(f"`{priced}` sets the price, so hold only one of the two.", ("price",))

    def plan_at(one: Values, points: Array) -> Values:
        plan = dict(zip(free, points, strict=True))
        for name, decision in ((name, model.decisions[name]) for name in free):
            step = getattr(one, decision.step) if decision.step else float(decision.whole)
            plan[name] = np.where(step > 0, np.round(plan[name] / step) * step, plan[name])
        if priced:
            at_one = model.score(one.replace(**plan | {priced: np.ones_like(one.price)}))
            plan[priced] = one.price / at_one.outcomes["price"]
        return one.replace(**plan)

    def profit(row: int, points: Array) -> Array:
        plan = plan_at(v.take(np.full(points.shape[1], row)), points)
        breakdown, outcomes = model.score(plan)
        found, allowed = plan.replace(**outcomes), np.ones(points.shape[1], dtype=bool)
        for name in free:
            allowed &= model.decisions[name].valid.holds(getattr(plan, name))
        for limit in model.limits:
            allowed &= ~_beyond(found, limit.name, limit.measure)
        for rule in (rule for rule in model.rules if set(rule.names) & set(free)):
            allowed &= np.logical_not(rule.broken(found))
        return np.where(allowed, sum(breakdown.values()), np.nan)

    size = max((len(x) for x in vars(v).values() if not isinstance(x, str)), default=1)
    bounds = model.bounds(v)
    ends = np.array([[np.broadcast_to(end, size) for end in bounds[name]] for name in free], dtype=float)
    best = [search_globally(partial(profit, row), ends[:, 0, row], ends[:, 1, row]) for row in range(size)]
    return {name: getattr(plan_at(v, np.transpose(best)), name) for name in free}


def run(model: Declaration, given: Mapping[str, Any], search: Search | None, *extra: Bounded) -> Result:
    """Find the decisions that `given` leaves open with `search`, if any, and score the plan."""
    fields = {**model.fields, **{field.name: field for field in extra}}
    model.check_names(name for name in given if name not in fields)
    held = tuple(name for name in model.decisions if name in given)
    # Overflow at absurd inputs is caught below as a value that is not finite.
    with np.errstate(all="ignore"):
        batch = Batch(fields, {**model.defaults, **given})
        batch.enforce(rule for rule in model.rules if search or not rule.solving_only)
        terms = model.terms if model.terms and model.terms.any_on(vars(batch.values)) else None
        if terms:
            terms.check_inputs(model, batch, solving=search is not None)
        searched = 0
        if search:
            batch.enforce(_limit_rules(model, held))
            if len(held) < len(model.decisions):
                _search(model, batch, search, held, terms)
                searched = 1  # Beside a search, scoring takes no time.
        with stretch_of_progress(searched, 1):
            breakdown = _score(model, batch)
        if search:
            batch.enforce(_limit_rules(model, held))
            if terms and len(held) == len(model.decisions):
                terms.check_held_plan(model, batch, held)
        pending_notes = list(_pending_notes(model, batch.values, solved=search is not None, held=held))
        if terms:
            pending_notes += terms.pending_notes(model, batch.values, solved=search is not None)
        notes = tuple(_notes(model, batch, pending_notes))
        if terms and search:
            notes += tuple(terms.cost_notes(model, batch, breakdown, held))
    return _result(model, batch, breakdown, notes, given)


def _in_chunks(
    batch: Batch, size: int, names: list[Any], work: Callable[[Values], Mapping[Any, Array]]
) -> dict[Any, Array]:
    """Apply `work` to the good elements, few enough at a time to bound memory. The rest stay NaN."""
    table = np.full((len(names), batch.size), np.nan)
    good = batch.ok.nonzero()[0]
    for start in range(0, len(good), size):
        rows = good[start : start + size] if len(good) < batch.size else slice(start, start + size)
        found = work(batch.values if batch.scalar else batch.values.take(rows))
        for column, name in zip(table, names, strict=True):
            column[rows] = found.get(name, np.nan)
        if start + size < len(good):
            report_progress((start + size) / len(good))
    return dict(zip(names, table + 0.0, strict=True))


def _search(
    model: Declaration, batch: Batch, search: Search, held: tuple[str, ...], terms: Constraints | None
) -> None:
    free = [name for name in model.decisions if name not in held]
    wanted = [*free, *terms.findings] if terms else free
    found = _in_chunks(
        batch, model.chunk_size, wanted, lambda v: search(v, {name: getattr(v, name) for name in held})
    )
    batch.values = batch.values.replace(**found)
    failed = ~np.isfinite(sum((found[name] for name in free), np.zeros(1)))
    if terms:
        terms.explain_no_plan(model, batch, failed, held)
    limits = [limit.name for limit in model.limits]
    holding = " and ".join(f"`{name}` held at {{{name}}}" for name in held) or "these inputs"
    advice = f"Check {listed([*held, *limits])}." if held or limits else "Check their sizes."
    batch.refuse(failed, f"No best plan can be found with {holding}. {advice}", (*held, *limits))


def _score(model: Declaration, batch: Batch) -> dict[str, Array]:
    """Add the outcomes and the profit to the batch's values, and return the breakdown."""

    def both(v: Values) -> dict[Any, Array]:
        breakdown, outcomes = model.score(v)
        if undeclared := [name for name in breakdown if name not in model.breakdown]:
            raise InputError(f"The model's breakdown lacks {listed(undeclared)}. Add a line with `variant`.")
        return {**outcomes, **{("line", name): x for name, x in breakdown.items()}}

    lines = [("line", name) for name in model.breakdown]
    scored = _in_chunks(batch, _SCORED_AT_ONCE, [*model.outcomes, *lines], both)
    finite = np.isfinite(list(scored.values())).all(axis=0)
    breakdown = {line[1]: scored.pop(line) for line in lines}
    batch.values = batch.values.replace(**scored, profit=sum(breakdown.values()))
    batch.refuse(
        ~(finite & np.isfinite(batch.values.profit)),
        "These figures are too large or too small to work with. "
        "Check their sizes, or restate them in other units.",
        (),
    )
    return breakdown


def _beyond(v: Values, name: str, measure: str) -> Any:
    return getattr(v, measure) > getattr(v, name) * (1 + LIMIT_TOLERANCE)


def _limit_rules(model: Declaration, held: tuple[str, ...]) -> Iterator[Rule]:
    """A held decision may not break a limit, by itself or through an outcome."""
    for limit in model.limits if held else ():
        name, measure = limit.name, limit.measure
        remedy = f"Raise the limit, or change {listed([measure] if measure in held else held, 'or')}."
        yield Rule(
            (measure, name),
            lambda v, name=name, measure=measure: _beyond(v, name, measure),  # type: ignore[misc]
            f"`{measure}` is {{{measure}}}, above the limit `{name}` of {{{name}}}. {remedy}",
        )


def _notes(model: Declaration, batch: Batch, pending_notes: list[PendingNote]) -> Iterator[Note]:
    for code, names, applies, text in pending_notes:
        where = batch.ok & applies
        if where.any():
            shaped = True if batch.scalar else where.reshape(batch.shape)
            yield Note(code, names, model.in_words(text), shaped)


def _pending_notes(
    model: Declaration, v: Values, *, solved: bool, held: tuple[str, ...]
) -> Iterator[PendingNote]:
    for limit in model.limits:
        name, names = limit.name, (limit.name, limit.measure)
        if not solved:
            beyond = _beyond(v, name, limit.measure)
            yield "beyond_limit", names, beyond, f"This plan goes beyond the limit `{name}`."
            continue
        cap = getattr(v, name)
        off = cap == limit.off if limit.off is not None else np.False_
        rests = getattr(v, limit.measure) >= cap * (1 - LIMIT_TOLERANCE)
        text = f"The plan rests on the limit `{name}`. A higher limit may earn more."
        yield "limit", names, rests & ~off, text
        yield "switched_off", names, off, f"The limit `{name}` switches `{limit.measure}` off."
    for name in held:
        decision = model.decisions[name]
        if decision.step:
            x = getattr(v, name)
            between = is_off_step(x, getattr(v, decision.step))
            if decision.last_step:
                between &= x != getattr(v, decision.last_step)
            yield "off_step", (decision.step, name), between, f"`{name}` is no multiple of `{decision.step}`."
    if solved and not model.search and len(held) < len(model.decisions):
        text = "A general search found this plan, so it is not proven to be the best."
        yield "not_proven_best", (), True, text
    loss = "This plan loses money."
    if solved and len(held) < len(model.decisions):
        plans = "plan with these decisions held" if held else "plan"
        loss = f"Every {plans} loses money. This one loses the least."
    yield "loss", (), v.profit < 0, loss
    for warning in model.warnings:
        yield warning.code, warning.names, warning.applies(v), warning.text


def _in_use(field: Input, inputs: Mapping[str, Any]) -> bool:
    used = field.used(inputs)
    return used is True or bool(np.any(used))


def _result(
    model: Declaration,
    batch: Batch,
    breakdown: Mapping[str, Array],
    notes: tuple[Note, ...],
    given: Mapping[str, Any],
) -> Result:
    values = vars(batch.values)

    def shaped(x: Array, whole: bool = False) -> Any:
        if batch.scalar:
            return round(x.item()) if whole else x.item()
        return np.where(batch.ok, x, np.nan).reshape(batch.shape)

    inputs = {
        name: batch.scalars[name]
        if batch.scalar or isinstance(batch.scalars.get(name, 0), str | None)
        else values[name].reshape(batch.shape)
        for name in model.inputs
    }
    return Result(
        profit=shaped(values["profit"]),
        decisions={name: shaped(values[name], q.whole) for name, q in model.decisions.items()},
        inputs=inputs,
        outcomes={name: shaped(values[name], q.whole) for name, q in model.outcomes.items()},
        breakdown={name: shaped(x) for name, x in breakdown.items()},
        notes=notes,
        basis=model.basis(inputs),
        ok=True if batch.scalar else batch.ok.reshape(batch.shape),
        errors="" if batch.scalar else batch.errors.reshape(batch.shape),
        model=model.id,
        problem=model,
        defaults=tuple(
            name
            for name, each in model.inputs.items()
            if name not in given and each.default not in (each.neutral, None) and _in_use(each, inputs)
        ),
    )

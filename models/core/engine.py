"""The one path from a call to its result: check, search, score and note."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .abilities import Search
from .checks import Batch
from .declarations import Bounded, Input, Rule
from .errors import listed
from .ladders import off_ladder
from .progress import report_progress, stretch_of_progress
from .result import Note, Remark, Result
from .terms import conflicts
from .terms import notes as term_notes
from .terms.declaration import Terms
from .terms.search import FINDINGS
from .values import Array, Values

if TYPE_CHECKING:
    from .model import Model

LIMIT_TOLERANCE = 1e-9
"""How near, in ratio, counts as on a limit. Rounding must not put a best plan beyond one."""

_SCORED_AT_ONCE = 8192


def run(model: "Model", given: Mapping[str, Any], search: Search | None, *extra: Bounded) -> Result:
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
            conflicts.check_before(model, terms, batch, solving=search is not None)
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
                conflicts.check_held_plan(model, terms, batch, held)
        remarks = list(_remarks(model, batch.values, solved=search is not None, held=held))
        if terms:
            remarks += term_notes.remarks(model, terms, batch.values, solved=search is not None)
        notes = tuple(_notes(model, batch, remarks))
        if terms and search:
            notes += tuple(term_notes.cost_notes(model, terms, batch, breakdown, held))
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


def _search(model: "Model", batch: Batch, search: Search, held: tuple[str, ...], terms: Terms | None) -> None:
    free = [name for name in model.decisions if name not in held]
    wanted = [*free, *FINDINGS] if terms else free
    found = _in_chunks(
        batch, model.chunk_size, wanted, lambda v: search(v, {name: getattr(v, name) for name in held})
    )
    batch.values = batch.values.replace(**found)
    failed = ~np.isfinite(sum((found[name] for name in free), np.zeros(1)))
    if terms:
        conflicts.explain_no_plan(model, terms, batch, failed, held)
    limits = [limit.name for limit in model.limits]
    holding = " and ".join(f"`{name}` held at {{{name}}}" for name in held) or "these inputs"
    advice = f"Check {listed([*held, *limits])}." if held or limits else "Check their sizes."
    batch.refuse(
        failed,
        f"No best plan can be found with {holding}. {advice}",
        (*held, *limits),
    )


def _score(model: "Model", batch: Batch) -> dict[str, Array]:
    """Add the outcomes and the profit to the batch's values, and return the breakdown."""

    def both(v: Values) -> dict[Any, Array]:
        breakdown, outcomes = model.score(v)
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


def _limit_rules(model: "Model", held: tuple[str, ...]) -> Iterator[Rule]:
    """A held decision may not break a limit, by itself or through an outcome."""
    for limit in model.limits if held else ():
        name, measure = limit.name, limit.measure
        remedy = f"Raise the limit, or change {listed([measure] if measure in held else held, 'or')}."
        yield Rule(
            (measure, name),
            lambda v, name=name, measure=measure: _beyond(v, name, measure),  # type: ignore[misc]
            f"`{measure}` is {{{measure}}}, above the limit `{name}` of {{{name}}}. {remedy}",
        )


def _notes(model: "Model", batch: Batch, remarks: list[Remark]) -> Iterator[Note]:
    for code, names, applies, text in remarks:
        where = batch.ok & applies
        if where.any():
            shaped = True if batch.scalar else where.reshape(batch.shape)
            yield Note(code, names, model.in_words(text), shaped)


def _remarks(model: "Model", v: Values, *, solved: bool, held: tuple[str, ...]) -> Iterator[Remark]:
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
            between = off_ladder(x, getattr(v, decision.step))
            if decision.last_step:
                between &= x != getattr(v, decision.last_step)
            yield "off_step", (decision.step, name), between, f"`{name}` is no multiple of `{decision.step}`."
    loss = "This plan loses money."
    if solved and len(held) < len(model.decisions):
        plans = "plan with these decisions held" if held else "plan"
        loss = f"Every {plans} loses money. This one loses the least."
    yield "loss", (), v.profit < 0, loss
    for caution in model.cautions:
        yield caution.code, caution.names, caution.applies(v), caution.text


def _in_use(field: Input, inputs: Mapping[str, Any]) -> bool:
    used = field.used(inputs)
    return used is True or bool(np.any(used))


def _result(
    model: "Model",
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
        defaults=tuple(
            name
            for name, each in model.inputs.items()
            if name not in given and each.default not in (each.neutral, None) and _in_use(each, inputs)
        ),
    )

"""What a comparison shows, in words, and what should make a reader doubt it."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.prices import ignores_price
from ..core.declarations import PROFIT, Quantity
from ..core.errors import joined
from ..core.wording import percent
from ..product.comparison import Comparison, Solved
from ..product.price_verdicts import price_change
from ..product.sentences import paragraph, price_test


@dataclass(frozen=True)
class Findings:
    """`plan` is what the winning scenario says to do, where the headline does not say it."""

    headline: str
    cautions: tuple[str, ...]
    plan: str = ""


def findings(comparison: Comparison) -> Findings:
    left_out = [f"“{each.scenario.name}” is left out. {each.problem}" for each in comparison.unsolved]
    if not comparison.solved:
        return Findings("No scenario here has a plan.", tuple(left_out))
    ranked = comparison.by_unit[comparison.baseline.unit]
    winner = max(ranked, key=lambda each: each.lead_over(comparison.baseline) or 0.0)
    if (answer := comparison.model.answer) != PROFIT.name:
        winner = max(ranked, key=lambda each: each.plan.value(answer))
    plan = f"“{winner.name}”: {winner.sentence}"
    cautions = (*_cautions(comparison), *left_out)
    return Findings(_headline(comparison), cautions, plan) if len(ranked) > 1 else Findings(plan, cautions)


def _headline(comparison: Comparison) -> str:
    baseline = comparison.baseline
    _, *rivals = comparison.by_unit[baseline.unit]
    if comparison.model.answer != PROFIT.name:
        return _ranking_by(comparison.model.quantities[comparison.model.answer], [baseline, *rivals])
    rival = max(rivals, key=lambda each: each.plan.profit)
    verdict = price_test(rival.scenario, baseline.plan, rival.plan).headline
    today = baseline.advice.today if baseline.advice.today is not baseline.plan else None
    now = f"Today's plan makes {baseline.wording.earning(today.profit)}." if today else ""
    return paragraph(verdict, _ranking(baseline, rival), now)


def _ranking_by(answer: Quantity, solved: list[Solved]) -> str:
    """A longer offer has more profit, and may yet add less to what would be earned anyway."""
    first, second, *_ = sorted(solved, key=lambda each: -each.plan.value(answer.name))
    most, next_most = (x.wording.amount(x.plan.value(answer.name), answer.unit) for x in (first, second))
    if most == next_most:
        return f"“{first.name}” and “{second.name}” have the same {answer.label.lower()}: {most}."
    return (
        f"“{first.name}” has the highest {answer.label.lower()}: {most}, "
        f"against {next_most} for “{second.name}”."
    )


def _ranking(baseline: Solved, rival: Solved) -> str:
    gain = rival.lead_over(baseline) or 0.0
    earns = baseline.wording.earning(baseline.plan.profit)
    gap = baseline.wording.amount(abs(gain), PROFIT.unit)
    if gain == 0:
        return f"Nothing beats the baseline: “{baseline.name}” and “{rival.name}” both make {earns}."
    if gain < 0:
        return f"The baseline, “{baseline.name}”, does best: {earns}. “{rival.name}” comes {gap} behind."
    share = f" ({percent(gain / baseline.plan.profit)})" if baseline.plan.profit > 0 else ""
    return (
        f"“{rival.name}” does best: {rival.wording.earning(rival.plan.profit)}. "
        f"That is {gap}{share} better than “{baseline.name}”."
    )


def _cautions(comparison: Comparison) -> Iterator[str]:
    baseline = comparison.baseline
    _, *rivals = comparison.by_unit[baseline.unit]
    for unit, group in list(comparison.by_unit.items())[1:]:
        yield (
            f"The profit of {_named(group)} is in {unit}, and the baseline's is in {baseline.unit}. "
            "They are not ranked together."
        )
    if rivals and baseline.plan.basis == "cycle":
        yield "These are profits of one cycle. A longer cycle can earn more each time, and yet less over time."
    repriced = [each for each in rivals if price_change(comparison.model, baseline.plan, each.plan)]
    for each in repriced:
        test = price_test(each.scenario, baseline.plan, each.plan)
        if text := paragraph(test.detail if test.headline else "", test.caution):
            yield f"“{each.name}”: {text}"
    doubts = {
        text: None
        for each in comparison.solved
        if each.scenario.estimate
        for text in each.scenario.estimate.doubts
    }
    if doubts:
        yield paragraph("This rests on a doubtful fit.", *doubts)
    for each in comparison.solved if rivals else ():
        yield from (f"“{each.name}”: {x.text}" for x in each.scenario.notes if x.code == "lever_incomplete")
    if deaf := [each for each in repriced if ignores_price(comparison.model, each.plan.inputs)]:
        yield f"Demand ignores price in {_named(deaf)}, so a higher price always looks better than it is."


def _named(group: list[Solved]) -> str:
    return joined(f"“{each.name}”" for each in group)

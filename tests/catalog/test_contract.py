"""What every registered model promises."""

import math
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import MODELS, InputError, analysis
from models.analysis.surfaces import axis_choices
from models.core.ranges import REQUIRED
from models.figures.pictures import picture_figure
from models.figures.surfaces import surface_figure
from models.figures.sweeps import sweep_figure
from models.product.scenario import example_scenario
from models.supplier_terms.notes import TERM_CODES
from tests.any_input import checked_plan, rival_gain, trial_inputs
from tests.sampling import random_inputs, rival_plan, shortfall, solvable_inputs

pytestmark = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
generators = st.integers(0, 2**32).map(np.random.default_rng)


def seeded(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def test_the_declaration_is_whole(model):
    names = [*model.inputs, *model.decisions, *model.outcomes]
    assert len(set(names)) == len(names)
    assert {"units_sold", "revenue"} <= set(model.outcomes)
    assert {*model.presentation.cards, *model.presentation.flows} <= set(names)
    assert len({field.label for field in model.fields.values()}) == len(model.fields)
    assert all(field.help and "_" not in field.label for field in model.fields.values())
    assert {limit.name for limit in model.limits} == {
        name for name in model.inputs if name.startswith("max_")
    }


@seeded(15)
@given(rng=generators)
def test_the_breakdown_adds_up_and_evaluate_agrees(model, rng):
    inputs, best = solvable_inputs(model, rng)
    assert sum(best.breakdown.values()) == pytest.approx(best.profit, rel=1e-12)
    again = model.evaluate(**inputs, **best.decisions)
    assert again.profit == best.profit
    assert again.allowed
    assert ("loss" in [note.code for note in best.notes]) == (best.profit < 0)


@seeded(8)
@given(rng=generators)
def test_no_sampled_plan_beats_the_best(model, rng):
    _, best = solvable_inputs(model, rng)
    assert shortfall(best, rival_plan(model, best, rng)[1]) < 1e-6


@pytest.mark.thorough
def test_any_input_gets_an_unbeaten_plan_or_a_reason(model):
    plans = {seed: best for seed in range(60) if (best := checked_plan(model, trial_inputs(model, seed)))}
    assert len(plans) > 10
    assert [seed for seed, best in plans.items() if rival_gain(model, best, seed) > 1e-6] == []


@seeded(3)
@given(rng=generators)
@pytest.mark.thorough
def test_the_rest_is_best_whatever_is_held(model, rng):
    inputs, free = solvable_inputs(model, rng, spread=3)
    other, _ = rival_plan(model, free, rng, points=12, rounds=0)
    if not model.evaluate(**inputs, **other).allowed:
        other = free.decisions
    for count in range(1, len(model.decisions)):
        for held in combinations(model.decisions, count):
            same = model.solve(**inputs, **{name: free.decisions[name] for name in held})
            assert abs(shortfall(free, same.profit)) < 1e-6
            try:
                best = model.solve(**inputs, **{name: other[name] for name in held})
            except InputError as error:
                assert set(held) <= set(error.names)
                continue
            assert all(best.decisions[name] == other[name] for name in held)
            assert shortfall(best, rival_plan(model, best, rng, held, points=1000)[1]) < 1e-6


@seeded(3)
@given(rng=generators)
def test_an_array_equals_a_loop(model, rng):
    rows = [random_inputs(model, rng, spread=4) for _ in range(8)]
    shared = {
        name: x for name, x in rows[0].items() if any(isinstance(row[name], str | None) for row in rows)
    }
    columns = {name: [row[name] for row in rows] for name in model.inputs if name not in shared}
    many = model.solve(**shared, **columns)
    for at, row in enumerate(rows):
        try:
            one = model.solve(**row | shared)
        except InputError as error:
            assert (many.ok[at], many.errors[at]) == (False, str(error))
            assert np.isnan(many.profit[at])
            continue
        assert many.profit[at] == pytest.approx(one.profit, rel=1e-9)
        assert [note for note in many.notes if note.where[at]] == list(one.notes)


@seeded(5)
@given(rng=generators, rate=st.sampled_from([1e6, 1e-3]))
def test_the_currency_does_not_matter(model, rng, rate):
    inputs, best = solvable_inputs(model, rng, spread=3)
    power = {name: field.unit.money_power for name, field in model.fields.items()}
    restated = model.solve(
        **{name: x * rate ** power[name] if x and power[name] else x for name, x in inputs.items()}
    )
    assert abs(shortfall(best, restated.profit / rate)) < 1e-7
    plan = {name: x / rate ** power[name] for name, x in restated.decisions.items()}
    assert plan == pytest.approx(best.decisions, rel=1e-4, abs=1e-6)


def test_scalars_in_give_python_scalars_out(model):
    best = model.solve()
    values = [best.profit, *best.decisions.values(), *best.outcomes.values(), *best.breakdown.values()]
    assert {type(x) for x in values} <= {float, int}
    assert model.solve(**best.inputs) == best


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, "lots", True, 1j, {}])
def test_a_bad_value_is_refused_by_name(model, bad):
    for name in model.fields:
        with pytest.raises(InputError, match=name):
            model.solve(**{name: bad})


def test_a_value_out_of_range_is_refused_with_what_would_do(model):
    for name, field in model.fields.items():
        if field.valid.low > -math.inf and not getattr(field, "choices", None):
            with pytest.raises(InputError, match=f"`{name}` is -7, but must be .*{field.valid}"):
                model.solve(**{name: -7})


def test_a_misspelt_name_suggests_the_right_one(model):
    with pytest.raises(InputError, match=r"Did you mean `order_cost`|Did you mean `unit_cost`"):
        model.solve(**{"order_cots" if "order_cost" in model.inputs else "unit_cots": 1})


def test_a_limit_that_binds_is_named(model):
    inputs = model.examples[0].inputs
    free = model.solve(**inputs)
    for limit in model.limits:
        floor = model.inputs[limit.name].valid.low
        tight = floor + 0.7 * (free.value(limit.measure) - floor)
        tight = math.floor(tight) if model.inputs[limit.name].whole else tight
        if tight == floor:
            continue
        capped = model.solve(**{**inputs, limit.name: tight})
        assert capped.value(limit.measure) <= tight * (1 + 1e-9)
        rests = capped.value(limit.measure) > tight * (1 - 1e-6)
        assert rests == any(note.code == "limit" and limit.name in note.names for note in capped.notes)
        assert not model.evaluate(**{**inputs, limit.name: tight}, **free.decisions).allowed
        with pytest.raises(InputError, match=limit.name):
            model.solve(**{**inputs, limit.name: tight}, **free.decisions)


def test_illustrations_are_profitable_and_need_no_warning(model):
    for example in model.examples:
        best = model.solve(**example.inputs)
        if example.illustration:
            assert best.profit > 0
            assert not [note for note in best.notes if note.code not in TERM_CODES]
            assert not model.pricing or model.pricing.responds(best.inputs)


def test_an_own_product_keeps_nothing_of_the_paper(model):
    required = [name for name, field in model.inputs.items() if field.neutral is REQUIRED]
    example = {**model.defaults, **model.examples[0].inputs}
    product = model.own_product(**{name: example[name] for name in required})
    for field in map(model.inputs.get, product.neutral):
        stands_in = field.fallback and field.default is not None
        assert product.inputs[field.name] == (example[field.fallback] if stands_in else field.neutral)
    assert model.solve(**product.inputs).profit > 0
    with pytest.raises(InputError, match=required[0]):
        model.own_product(**{name: example[name] for name in required[1:]})


def test_every_example_can_be_told_and_drawn(model):
    for example in model.examples:
        scenario = example_scenario(model, example)
        best, wording = model.solve(**scenario.inputs), scenario.wording
        assert not re.search(r"nan\b|_|\de-\d|\.\d{8}", model.sentence(best, wording))
        figures = [picture_figure(picture, wording) for picture in model.presentation.pictures(best)]
        for pair in axis_choices(model):
            surface = analysis.surface(model, pair, inputs=scenario.inputs, points=20)
            assert np.nanmax(surface.profit) == pytest.approx(best.profit, rel=1e-9)
            figures += [surface_figure(model, surface, wording, flat=flat) for flat in (False, True)]
        name = next(iter(model.inputs))
        sweep = analysis.sweep(
            model, name, best.inputs[name] * np.array([0.95, 1, 1.05]), inputs=scenario.inputs
        )
        assert [sweep.kept[1], sweep.replanned.profit[1]] == pytest.approx([best.profit] * 2, rel=1e-9)
        assert not (sweep.kept > sweep.replanned.profit + 1e-9 * abs(best.profit)).any()
        for figure in [*figures, sweep_figure(model, sweep, wording)]:
            assert go.Figure(figure).data


def test_the_inputs_that_a_limit_idles_move_no_profit(model):
    example = example_scenario(model, model.examples[0])
    for limit in (each for each in model.limits if each.idles):
        off = example.trying({limit.name: limit.off})
        idle = [name for name in example.in_use if name not in off.in_use and name in limit.idles]
        assert idle and set(idle) <= set(replace(off, current={limit.measure: limit.off + 1}).in_use)
        for name in (name for name in idle if not model.inputs[name].choices):
            moved = off.trying({name: 1.5 * off.inputs[name]})
            assert moved.solve().profit == pytest.approx(off.solve().profit, rel=1e-9)

"""Each model against its literal equations, best plans found on them by brute force, and a textbook."""

import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from models import MODELS
from tests.sampling import rival_plan, shortfall, solvable_inputs


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_profit_meets_the_literal_equations(model, seed):
    literal = import_module(f"tests.reference.{model.id}").profit
    rng = np.random.default_rng(seed)
    inputs, best = solvable_inputs(model, rng, spread=4)
    for plan in (best.decisions, rival_plan(model, best, rng, points=40, rounds=0)[0]):
        fast = model.evaluate(**inputs, **plan)
        assert abs(shortfall(fast, literal(**fast.inputs, **plan))) < 1e-6


CASES = [
    pytest.param(case.get("model", file.stem), case, id=f"{file.stem}: {case['case']}")
    for file in sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
    for case in json.loads(file.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize(("model_id", "case"), CASES)
def test_the_known_plan_earns_the_known_profit(model_id, case):
    result = MODELS[model_id].evaluate(**case["inputs"], **case["decisions"])
    assert result.profit == pytest.approx(case["profit"], rel=1e-6)


@pytest.mark.parametrize(("model_id", "case"), CASES)
def test_solve_finds_the_known_plan(model_id, case):
    best = MODELS[model_id].solve(**case["inputs"])
    assert best.profit == pytest.approx(case["profit"], rel=1e-6)
    assert best.decisions == pytest.approx(case["decisions"], rel=1e-4, abs=1e-9)


@pytest.mark.parametrize(("model_id", "case"), [c for c in CASES if "example: " in c.id])
def test_each_page_opens_on_its_trade_case(model_id, case):
    model = MODELS[model_id]
    assert model.solve(**model.examples[0].inputs).profit == pytest.approx(case["profit"], rel=1e-6)

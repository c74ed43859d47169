import numpy as np
import pandas as pd
import pytest

from models import MODELS, InputError, analysis
from models.core.declarations import Values
from models.core.optimisation import maximise, spaced
from models.core.wording import Wording, exact, number, percent

model = MODELS["promotion"]


def test_a_bad_element_gets_its_own_message_and_the_rest_are_solved():
    many = model.solve(decay_rate=[0.05, -1, "much", np.nan, None, 0])
    assert many.ok.tolist() == [True, False, False, False, False, True]
    assert [bool(message) for message in many.errors] == (~many.ok).tolist()
    assert "-1" in many.errors[1] and "much" in many.errors[2]
    assert np.isnan(many.decisions["promotion"][1:5]).all()
    assert many.profit[[0, 5]] == pytest.approx([88103.26377, 159062.2384])


def test_inputs_and_decisions_broadcast():
    many = model.solve(decay_rate=pd.Series([0, 0.1, 0.2]), promotion=np.array([[1], [2]]))
    assert many.profit.shape == many.inputs["price"].shape == (2, 3)
    assert many.profit[1, 2] == pytest.approx(model.solve(decay_rate=0.2, promotion=2).profit, rel=1e-12)
    assert model.solve(price=[]).profit.shape == (0,)
    with pytest.raises(InputError, match="do not broadcast"):
        model.solve(decay_rate=[0, 0.1], price=[120, 125, 130])


def test_a_masked_element_is_not_solved():
    assert model.solve(price=np.ma.array([125.0, 130.0], mask=[0, 1])).ok.tolist() == [True, False]


def test_evaluate_needs_every_decision():
    with pytest.raises(InputError, match="`promotion`"):
        model.evaluate(order_quantity=100)


def test_figures_that_overflow_are_refused():
    with pytest.raises(InputError, match=r"too large or too small|No best plan"):
        model.solve(price=1e300, demand_rate=1e100)


def test_a_lever_with_only_its_limit_stays_off_and_names_the_cost():
    given = {"price": 3, "unit_cost": 2, "order_cost": 9, "holding_cost": 0.1, "demand_rate": 50}
    product = model.own_product(**given, max_promotion=2)
    assert model.solve(**product.inputs).decisions["promotion"] == 1
    assert product.notes[0].names == ("promotion_cost_scale",)


def test_a_sweep_reports_progress_and_can_be_stopped():
    seen = []

    def stop_halfway(done):
        seen.append(done)
        if done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), analysis.progress(stop_halfway):
        analysis.sweep(model, "price", np.linspace(110, 150, 4 * model.chunk_size))
    assert seen == [0.25, 0.5, 0.75]


def test_a_kept_plan_has_a_gap_where_it_breaks_a_limit():
    sweep = analysis.sweep(model, "max_promotion", [2, 10])
    assert np.isnan(sweep.kept[0])
    assert sweep.kept[1] == pytest.approx(sweep.base.profit)


@pytest.mark.parametrize(
    ("function", "best"),
    [
        (lambda x: np.maximum(1 - (x - 2) ** 2, 1.00001 - 9 * (x - 7.3) ** 2), 7.3),
        (lambda x: -np.abs(x - np.pi), np.pi),
        (lambda x: x, 10),
        (lambda x: np.minimum(x, 4), 4),
        (lambda x: np.where(x < 5, np.nan, -((x - 6.1) ** 2)), 6.1),
    ],
    ids=["the narrow peak is higher", "a corner", "an edge", "a plateau", "partly not allowed"],
)
def test_maximise_finds_the_global_best(function, best):
    grid = spaced(np.zeros(1), np.full(1, 10.0), 21, np.full(1, np.pi))
    with np.errstate(all="ignore"):
        found, _ = maximise(lambda v, x: function(x), Values(), grid)
    assert found[0] == pytest.approx(best, abs=1e-7)


def test_numbers_read_as_people_write_them():
    assert [number(x) for x in (1e-05, 1234567.8, 0.123456789, -2.5, np.nan)] == [
        "0.00001",
        "1,234,568",
        "0.123",
        "−2.5",
        "–",
    ]
    assert [Wording().money(x) for x in (2.5, 32.5, 519.8, -1200)] == ["$2.50", "$32.50", "$520", "−$1,200"]
    assert [Wording().money(x, 4) for x in (339.85, 277.25, 339.8)] == ["$339.85", "$277.25", "$339.80"]
    assert Wording("CHF").money(3) == "CHF 3"
    assert percent(0.2767) == "28%"
    assert Wording().duration(0.85) == "6 days"
    assert float(exact(0.1 + 0.2)) == 0.1 + 0.2

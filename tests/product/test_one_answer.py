"""Random facts give the same plans and advice through the form, a list, a command, a link and a saved file."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models import MODELS, analysis
from models.cli import main
from models.core.wording import on_screen
from models.data import plan_products, read_table
from models.product import Draft, appraise, describe
from models.product.facts import form_fields
from models.product.sentences import headline
from models.sharing import read_scenarios, write_report, write_scenarios
from models.sharing.links import Link, read_link, write_link
from tests.components.running import box, open_page, press, ran, scenario, type_in, words
from tests.sharing.test_report import Page

from .facts import random_facts

PRODUCTS = 3


def random_product(model, random):
    """Its facts, and today's value of one decision: that of the best plan, or a poorer one."""
    facts = random_facts(model, random)
    product = describe(model, Draft(name="Random", facts=facts, time_unit="week"))
    name = "order_quantity" if "order_quantity" in model.decisions else next(iter(model.decisions))
    x = appraise(product).best.decisions[name]
    if name == "order_quantity":
        x = facts["pack_size"] * round(random.choice([1, 1.6]) * x / facts["pack_size"])
    return facts, replace(product, current={name: float(f"{x:.6g}")})


def through_the_form(model, facts, current):
    app = open_page(model.id, _tab="what_if", _question="describe")
    for key in sorted(facts, key=lambda key: key != "pack_size"):
        blank = form_fields(model)[key]
        x = on_screen(blank.field, facts[key])
        x *= {"shelf_life": 7, "lead_time": 7, "min_order": 1 / facts.get("pack_size", 1)}.get(key, 1)
        box(app, f"{model.id}-form-{'answer-' * bool(blank.question)}{blank.field.name}").set_value(repr(x))
        if key == "pack_size":
            ran(app)
    app = press(ran(app), "Plan this product")
    for name, x in current.items():
        column = "yours" if model.fixed_spend else "today"
        app = type_in(app, f"{model.id}-plan-{column}-{name}", on_screen(model.decisions[name], x))
    return app


def summary(advice):
    figures = [advice.best.profit, advice.current.profit, advice.gain, *advice.best.decisions.values()]
    return figures, advice.verdict, {note.code for note in advice.notes}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.thorough
def test_every_way_in_gives_the_same_answer(model, capfd, tmp_path):
    random = np.random.default_rng(10)
    for _ in range(PRODUCTS):
        facts, product = random_product(model, random)
        advice = appraise(product)
        columns = {form_fields(model)[key].field.name: x for key, x in facts.items()}
        columns |= {f"current_{name}": x for name, x in product.current.items()}

        app = through_the_form(model, facts, product.current)
        plans = plan_products(model, read_table(pd.DataFrame([columns])), time_unit="week")
        (saved,) = read_scenarios(write_scenarios([product]))
        linked = read_link(model, write_link(Link(product))).scenario
        assert saved == linked == product
        for other in (scenario(app, model.id), plans.scenario(plans.frame.index[0]), saved):
            (figures, *said), (expected, *to_say) = summary(appraise(other)), summary(advice)
            assert (figures, said) == (pytest.approx(expected, rel=1e-6, abs=1e-6), to_say)

        (tmp_path / "list.csv").write_text("Product\nRandom\n")
        settings = [f"{name}={x}" for name, x in columns.items()]
        assert main(["batch", model.id, str(tmp_path / "list.csv"), *settings, "--time-unit", "week"]) == 0
        for frame in (plans.frame, pd.read_csv(io.StringIO(capfd.readouterr().out))):
            (row,) = frame.itertuples()
            assert [row.best_profit, row.plan_current_profit] == pytest.approx(
                [advice.best.profit, advice.current.profit]
            )
            assert (row.plan_verdict, row.plan_status == "check") == (advice.verdict, advice.needs_check)

        sentence = headline(advice)[0]
        assert sentence in words(app)
        assert sentence in Page(write_report([saved])).text


@pytest.mark.parametrize("more", [{}, {"salvage_value": 0}, {"bulk_quantity": 900, "bulk_discount": 0.1}])
def test_python_values_an_offers_leftovers_as_the_pages_do(more):
    model = MODELS["offer"]
    facts = {"price": 3, "unit_cost": 2, "demand_rate": 400, "price_elasticity": 3, "offer_length": 2, **more}
    worth = more.get("salvage_value", 0.95 * 2 * (1 - more.get("bulk_discount", 0)))
    on_the_page = describe(model, Draft(facts=facts)).inputs
    assert on_the_page["salvage_value"] == pytest.approx(worth)
    assert model.own_product(**facts).inputs == analysis.describe_product(model, facts).inputs == on_the_page

"""Older links and files open whole, whatever has been added since."""

import json
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

import pytest

from models import MODELS, InputError
from models.core.declarations import Added
from models.product import PriceVerdict, appraise, facts
from models.product import scenario as scenarios
from models.sharing import files, migrations, read_scenarios, write_report
from models.sharing.drafts import read_draft, read_form, write_draft
from models.sharing.links import read_link
from tests.product.products import price_fit, product

VERSION_1 = json.loads((Path(__file__).parent / "version-1.json").read_text(encoding="utf-8"))
RELEASED = json.loads((Path(__file__).parents[1] / "release/1.0.0/pinned.json").read_text())["models"]


def stored(version=1, **changes):
    return json.dumps(VERSION_1 | {"version": version, "scenarios": [VERSION_1["scenarios"][1] | changes]})


@pytest.fixture
def grown(monkeypatch):
    """The promotion model with a new input, whose default is not what older files meant."""
    model = MODELS["promotion"]
    levy = replace(model.inputs["unit_cost"], name="levy", default=5, added=Added(migrations.VERSION, 0))
    model = replace(model, inputs=MappingProxyType({**model.inputs, "levy": levy}))
    for module in (files, migrations, facts, scenarios):
        monkeypatch.setattr(module, "MODELS", {**MODELS, model.id: model})
    return model


def test_an_older_file_or_link_means_what_a_new_input_declares(grown):
    assert read_scenarios(stored())[0].inputs["levy"] == 0
    assert read_link(grown, {"price": "130"}).scenario.inputs["levy"] == 0


def test_a_current_file_that_lost_a_new_input_is_refused(grown):
    with pytest.raises(InputError, match=r"lack .*`levy`"):
        read_scenarios(stored(migrations.VERSION))


@pytest.mark.parametrize("name", RELEASED)
def test_every_input_that_a_released_model_gained_declares_it(name):
    gained = {each.name for each in MODELS[name].inputs.values() if each.added}
    assert gained == set(MODELS[name].inputs) - set(RELEASED[name]["defaults"])


def test_what_version_1_said_only_in_words_becomes_data():
    origin = "Your own product. Fitted from 8 rows of sales.csv, a doubtful fit"
    (from_file,) = read_scenarios(stored(origin=origin, name="Honey"))
    fit = json.dumps(VERSION_1["scenarios"][1]["estimate"])
    parameters = {name: str(from_file.inputs[name]) for name in RELEASED["promotion"]["defaults"]}
    link = read_link(MODELS["promotion"], parameters | {"_origin": origin, "_name": "Honey", "_fit": fit})
    for scenario in (from_file, link.scenario):
        assert (scenario.product, scenario.estimate.doubts) == ("Honey", (migrations.OLD_WARNING,))
        assert scenario.facts["unit_cost"] == 1.6
        assert appraise(scenario).price_verdict not in (PriceVerdict.PAYS, PriceVerdict.DOES_NOT_PAY)
    (example,) = read_scenarios(stored())
    assert (example.product, example.estimate.doubts) == ("", ())


def test_a_report_on_a_fit_with_a_price_of_0_is_refused_by_name():
    (scenario,) = read_scenarios(stored())
    estimate = replace(scenario.estimate, values={**scenario.estimate.values, "price": 0})
    with pytest.raises(InputError, match="fit behind these inputs"):
        write_report([replace(scenario, estimate=estimate)])


HONEY_IN_1_1 = {
    "price": 5, "price_elasticity": 2, "reference_price": 5, "unit_cost": 3, "order_cost": 30, "holding_cost": 0.05,
    "demand_rate": 400, "decay_rate": 0, "promotion_cost_scale": 0, "promotion_charged": "per_time",
    "max_promotion": 1, "max_order": 1e9, "_product": "Honey", "_fact_price": 5, "_fact_unit_cost": 3,
    "_fact_order_cost": 30, "_fact_holding_cost": 0.05, "_fact_demand_rate": 400, "_fact_price_elasticity": 2,
    "_fact_promotion:reference_price": 5,
}  # fmt: skip


def linked(**parameters):
    link = read_link(MODELS["promotion"], {name: str(x) for name, x in (HONEY_IN_1_1 | parameters).items()})
    return link.scenario, link.problems


def test_the_fields_of_release_1_1_become_today_yours_and_the_holds():
    honey, problems = linked(
        price=4.5,
        _from_price=5,
        unit_cost=2.5,
        _from_unit_cost=3,
        current_order_quantity=900,
        _try_promotion=1,
    )
    found = appraise(honey)
    assert problems == ()
    assert [found.today.value(x) for x in ("price", "unit_cost", "order_quantity")] == [5, 3, 900]
    assert [found.yours.value(x) for x in ("price", "unit_cost", "promotion")] == [4.5, 2.5, 1]


def test_an_answer_that_release_1_1_threw_away_is_charged_when_the_limit_is_raised():
    answer = {"_fact_promotion:promotion_spend": 120, "_fact_promotion:promotion_lift": 0.15}
    honey, _ = linked(**answer, max_promotion=2, _from_max_promotion=1)
    spend = MODELS["promotion"].solve(**honey.inputs, promotion=1.15).outcomes["promotion_spend"]
    assert spend == pytest.approx(120)


def test_a_change_that_was_asked_about_becomes_your_plan():
    honey, _ = linked(
        promotion_cost_scale=2, max_promotion=3, _question="together", _ask_change=-10, _ask_times=2
    )
    found = appraise(honey)
    assert found.yours.value("price") == 4.5
    assert found.yours.value("promotion_spend") == pytest.approx(2 * found.today.value("promotion_spend"))


def test_a_price_that_cannot_be_read_is_never_the_papers():
    honey, problems = linked(price=0)
    assert (honey.inputs["price"], len(problems)) == (5, 1)


def test_a_half_filled_form_of_release_1_1_opens_whole():
    model = MODELS["offer"]
    released = {
        "estimate": None,
        "name": "Tea",
        "origin": "",
        "facts": {"price": 5},
        "currency": "$",
        "time_unit": "week",
    }
    typed = {
        "unit_cost": 3,
        "offer:offer_length": 2,
        "current_discount": 0.25,
        "currency": "€",
        "cut_lift": None,
    }
    draft = read_form(read_draft(model, json.dumps(released)), json.dumps(typed))
    assert draft.facts == {"price": 5, "unit_cost": 3, "offer:offer_length": 2}
    assert (draft.name, draft.currency, draft.current) == ("Tea", "€", {"discount": 0.25})
    assert read_draft(model, write_draft(draft)) == draft


@pytest.mark.parametrize(
    "draft",
    [
        replace(product("promotion"), name="Dearer", risk={"unit_cost": (2.5, 3, 4)}),
        replace(product("markup", estimate=price_fit(2)), risk={"order_cost": (40, 30, 35)}).stating(
            {"lowest_price": None}
        ),
        scenarios.Scenario(
            model="offer", name="Tea", product="Tea", entries=dict.fromkeys(MODELS["offer"].entries, 2)
        ),
    ],
    ids=lambda draft: draft.model,
)
def test_a_draft_comes_back_with_all_that_was_typed(draft):
    assert read_draft(MODELS[draft.model], write_draft(draft)) == draft


@pytest.mark.parametrize(
    "text", ["", "[]", "{}", '{"estimate": 1}', '{"estimate": null, "facts": {"price": []}}']
)
def test_a_draft_that_cannot_be_read_is_ignored(text):
    assert read_draft(MODELS["offer"], text) is None

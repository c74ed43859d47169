from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import MODELS, InputError
from models.core.estimate import Estimate
from models.product.grammar import names
from models.product.scenario import example_scenario
from models.sharing.links import Link, read_link, write_link
from tests.sampling import solvable_inputs

promotion = MODELS["promotion"]


def through_an_address(model, link):
    return read_link(model, dict(parse_qsl(urlencode(write_link(link)), keep_blank_values=True)))


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_link_restores_everything_exactly(model):
    inputs, best = solvable_inputs(model, np.random.default_rng(1))
    example = example_scenario(model, model.examples[0])
    first = next(iter(model.inputs))
    scenario = replace(
        example,
        name="Größe & 日本 = $5",
        inputs=inputs,
        held=dict(list(best.decisions.items())[:1]),
        current=best.decisions,
        risk={first: (0.1, 1 / 3, 7.0)},
        current_price=0.1 + 0.2,
        currency="€",
        current_inputs={first: example.inputs[first] / 3},
        tried=dict(list(best.decisions.items())[-1:]),
        product="Größe",
        facts={"price": 0.1 + 0.2, "display:price_response": 7, "newsvendor:distribution": "normal"},
    )
    link = Link(scenario, {"tab": "learn"})
    assert through_an_address(model, link) == link


def test_a_link_keeps_the_fit():
    values = {"price": 2.5, "demand": 900.0, "elasticity": 2.2, "spread": 0.3}
    estimate = Estimate(
        kind="price", values=values, uncertain=("elasticity",), covariance=((0.2,),), price_range=(2, 3)
    )
    scenario = replace(example_scenario(promotion, promotion.examples[0]), estimate=estimate)
    assert through_an_address(promotion, Link(scenario)).scenario.estimate == estimate


def test_values_lie_over_the_defaults_and_page_state_alone_opens_the_example():
    assert read_link(promotion, {"price": "130"}).scenario.inputs == {**promotion.defaults, "price": 130}
    assert read_link(promotion, {"_tab": "learn", "utm_source": "mail"}).scenario.name == "Yoghurt"


@pytest.mark.parametrize("text", ["nan", "-3", "1,5", "1_000", "", "1e999", "<b>"])
def test_a_broken_value_is_named_and_the_rest_is_used(text):
    link = read_link(promotion, {"unit_cost": text, "price": "130"})
    assert link.scenario.inputs == {**promotion.defaults, "price": 130}
    assert ["unit_cost" in problem for problem in link.problems] == [True]


def test_a_fraction_of_a_whole_decision_is_not_rounded():
    link = read_link(MODELS["display"], {"ads": "1.5"})
    assert not link.scenario.held
    assert "whole number" in link.problems[0]


_STATE = [
    "_fit",
    "_currency",
    "_time_unit",
    "_name",
    "current_price",
    "_risk_price",
    "_risk_objective",
    "_from_price",
    "_from_",
]
_VALUES = (
    st.text()
    | st.floats().map(repr)
    | st.sampled_from(["1,2,3", "3,2,1", "[]", '{"kind":"price"}', "[" * 5000])
)


@pytest.mark.thorough
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from([*names(promotion), *_STATE]) | st.text(), _VALUES, max_size=5))
def test_any_link_gives_a_plan_or_a_message(parameters):
    link = read_link(promotion, parameters)
    assert read_link(promotion, write_link(link)).scenario == link.scenario
    try:
        assert promotion.sentence(link.scenario.solve(), link.scenario.wording)
    except InputError as error:
        assert str(error)


def test_an_unset_input_does_not_come_back_as_its_default():
    model = MODELS["offer"]
    scenario = example_scenario(model, model.examples[0]).corrected({"reference_price": None, "price": 4})
    assert read_link(model, write_link(Link(scenario))).scenario.inputs == scenario.inputs


@pytest.mark.parametrize(("name", "at"), [("bakery", 0), ("2", 1), ("Christmas-trees", 1)])
def test_a_short_link_starts_from_the_example_that_it_names(name, at):
    model = MODELS["newsvendor"]
    link = read_link(model, {"_example": name, "effort": "0", "unit_cost": "1"})
    start = example_scenario(model, model.examples[at])
    assert link == Link(replace(start, inputs={**start.inputs, "unit_cost": 1}, held={"effort": 0}))
    assert "1 for “A bakery's day”" in read_link(model, {"_example": "butcher"}).problems[0]


def test_a_mistyped_name_of_a_range_is_a_problem_and_no_view_option():
    link = read_link(promotion, {"_risk_unitcost": "1,2,3", "_tab": "why"})
    assert link.view == {"tab": "why"}
    assert "_risk_unit_cost" in link.problems[0]

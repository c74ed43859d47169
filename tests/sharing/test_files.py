import copy
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import MODELS, InputError
from models.core.estimate import Estimate
from models.product.names import LONGEST_NAME, check_name, free_name
from models.product.scenario import example_scenario
from models.sharing import Scenario, read_scenarios, write_scenarios
from models.sharing.files import MOST_BYTES
from models.sharing.migrations import VERSION

# Users keep files like this one. It is never edited: a new format gets a new file beside it.
VERSION_1 = (Path(__file__).parent / "version-1.json").read_text(encoding="utf-8")
DOCUMENT = json.loads(VERSION_1)
GONE = object()


def edited(*path, to):
    document = place = copy.deepcopy(DOCUMENT)
    for step in path[:-1]:
        place = place[step]
    if to is GONE:
        del place[path[-1]]
    else:
        place[path[-1]] = to
    return json.dumps(document)


def test_the_version_1_file_opens_with_every_figure():
    today, cut, *others = read_scenarios(VERSION_1)
    assert (today.model, today.name, today.currency, today.time_unit) == ("promotion", "Today", "€", "week")
    assert today.origin == "Fitted from 104 weeks of made-up sales"
    assert today.current == {"order_quantity": 1200, "promotion": 1.1}
    assert today.risk == {"unit_cost": (1.5, 1.6, 1.8), "decay_rate": (0.05, 0.08, 0.15)}
    assert today.estimate == Estimate(
        kind="price",
        values={"price": 2.49, "demand": 600, "elasticity": 3, "spread": 0.2, "promo_multiplier": 2, "promotion": 1.1},
        uncertain=("demand", "elasticity"),
        logged=("demand",),
        covariance=((0.0004, -0.002), (-0.002, 0.09)),
        price_range=(1.99, 2.99),
    )  # fmt: skip
    assert (cut.name, cut.held) == ("Größe 日本: 10% off", {"order_quantity": 500})
    assert cut.inputs["price"] < cut.current_price == 2.49
    assert {each.model for each in others} == {"promotion", "display", "markup", "markdown", "newsvendor"}
    for scenario, stored in zip((today, cut, *others), DOCUMENT["scenarios"], strict=True):
        assert stored["inputs"].items() <= scenario.inputs.items()
    profits = [each.solve().profit for each in (today, cut, *others)]
    assert profits == pytest.approx(
        [519.8294, 469.0414, 171041.4206, 445.6588, 537.3151, 134429.2254, 762.8009], abs=1e-4
    )


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_example_comes_back_unchanged(model):
    scenarios = [example_scenario(model, example) for example in model.examples]
    assert read_scenarios(write_scenarios(scenarios)) == scenarios


def test_a_scenario_from_python_is_written_whole_and_at_full_precision():
    inputs = {"price": np.float64(0.1) + 0.2, "order_cost": np.int64(7)}
    (back,) = read_scenarios(write_scenarios([Scenario(model="promotion", name="a", inputs=inputs)]))
    assert back.inputs == {**MODELS["promotion"].defaults, "price": 0.30000000000000004, "order_cost": 7}


@pytest.mark.parametrize(
    "change",
    [{"inputs": {"price": -1}}, {"name": " "}, {"risk": {"price": (1, 2)}}, {"risk": {"price": (1, 2, 3, 4)}},
     {"model": "nothing"}, {"current_price": 0}, {"origin": "\ud800"}],
)  # fmt: skip
def test_nothing_is_written_that_could_not_be_read(change):
    with pytest.raises(InputError):
        write_scenarios([replace(read_scenarios(VERSION_1)[0], **change)])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_again_on_windows_opens(encoding):
    assert read_scenarios(VERSION_1.replace("\n", "\r\n").encode(encoding)) == read_scenarios(VERSION_1)


FIRST = ("scenarios", 0)
DAMAGE = {
    "is empty": b"",
    "not a Shelflab scenario file": "price,units\n1,2",
    "cut short: it stops being JSON at line": VERSION_1[:900],
    "save it as UTF-8": VERSION_1.encode("cp1252", "replace"),
    "text is damaged": edited(*FIRST, "origin", to="\ud800"),
    "endless": '{"a":' + "[" * 100_000,
    "“price” is given twice": VERSION_1.replace('"price": 2.49,', '"price": 2.49, "price": 3,', 1),
    "newer Shelflab": edited("version", to=VERSION + 1),
    "`version` must be a whole number": edited("version", to=True),
    "`scenarios` must be a list": edited("scenarios", to=GONE),
    "Scenario 2, “Größe 日本: 10% off”, cannot be read. `price` is -1": edited("scenarios", 1, "inputs", "price", to=-1),
    "inputs lack `unit_cost`": edited(*FIRST, "inputs", "unit_cost", to=GONE),
    "`price` is the text “2,49”": edited(*FIRST, "inputs", "price", to="2,49"),
    "NaN": edited(*FIRST, "inputs", "price", to=float("nan")),
    "Did you mean `price`": edited(*FIRST, "inputs", "prise", to=1),
    "Did you mean `held`": edited(*FIRST, "hold", to={}),
    "“price” is not a name that `held`": edited(*FIRST, "held", to={"price": 2}),
    "lacks `currency`": edited(*FIRST, "currency", to=GONE),
    "time unit “fortnight”": edited(*FIRST, "time_unit", to="fortnight"),
    "not a model": edited(*FIRST, "model", to="nothing"),
    "range of `unit_cost`": edited(*FIRST, "risk", "unit_cost", "low", to=9),
    "fit behind these inputs is damaged": edited(*FIRST, "estimate", "covariance", to=[[1]]),
    "needs a name": edited(*FIRST, "name", to="\u200b"),
}  # fmt: skip


@pytest.mark.parametrize("message", DAMAGE)
def test_a_damaged_or_newer_file_is_refused_with_its_cause(message):
    with pytest.raises(InputError) as refusal:
        read_scenarios(DAMAGE[message])
    assert message in str(refusal.value)


def test_a_huge_file_is_refused():
    with pytest.raises(InputError, match="up to 20 MB"):
        read_scenarios(VERSION_1 + " " * MOST_BYTES)


def test_names_that_look_alike_are_one_name():
    assert check_name(" Gro\u0308ße \n 2") == "Größe 2"


def test_a_taken_name_gets_the_first_free_number_and_still_fits():
    assert free_name("A", {"B"}) == "A"
    assert free_name("A (2)", {"A", "A (2)", "A (3)"}) == "A (4)"
    longest = "x" * LONGEST_NAME
    assert check_name(free_name(longest, {longest})).endswith("x (2)")


def places(value, path=()):
    steps = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for step in steps:
        yield (*path, step)
        yield from places(value[step], (*path, step))


ANY_TEXT = st.text(st.characters(exclude_categories=()), max_size=12)
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.just(10**400) | st.floats() | ANY_TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(ANY_TEXT, inner, max_size=3),
    max_leaves=5,
)


def opens_or_is_refused(contents):
    try:
        scenarios = read_scenarios(contents)
    except InputError as error:
        assert 10 < len(str(error).encode()) < 1500
    else:
        assert read_scenarios(write_scenarios(scenarios).encode()) == scenarios


@pytest.mark.thorough
@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(sorted(places(DOCUMENT), key=lambda path: path[1:2])), ANY_JSON | st.just(GONE))
def test_any_value_anywhere_opens_or_is_refused(path, value):
    opens_or_is_refused(edited(*path, to=value))


@pytest.mark.thorough
@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(st.integers(0, len(VERSION_1)), st.integers(0, 40), st.binary(max_size=8))
def test_any_damage_to_the_bytes_opens_or_is_refused(at, lost, added):
    data = VERSION_1.encode()
    opens_or_is_refused(data[:at] + added + data[at + lost :])

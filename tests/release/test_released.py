"""Whatever a release offered keeps working: links, files, names, flags and keys."""

import json
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from models import MODELS
from models.sharing import Scenario, read_scenarios, write_scenarios
from models.sharing.links import read_link

from . import surface

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/pinned.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def pinned(release):
    return json.loads((release / "pinned.json").read_text())


def test_a_release_is_pinned():
    assert RELEASES


def test_links_give_their_profits(pinned):
    for link, profit in pinned["links"].items():
        model, _, query = link.partition("?")
        opened = read_link(MODELS[model], dict(parse_qsl(query, keep_blank_values=True)))
        assert opened.problems == ()
        assert opened.scenario.solve().profit == pytest.approx(profit, rel=1e-9), link


def test_stored_scenarios_open_whole_and_give_their_profits(release, pinned):
    text = (release / "scenarios.json").read_text(encoding="utf-8")
    opened = read_scenarios(text)
    assert [each.solve().profit for each in opened] == pytest.approx(pinned["profits"], rel=1e-9)
    saved_again = json.loads(write_scenarios(opened))["scenarios"]
    for old, new in zip(json.loads(text)["scenarios"], saved_again, strict=True):
        # A fact that the inputs had left behind is brought up to date, and a price that was implied is stated.
        assert set(old.pop("facts", {})) <= set(new["facts"])
        assert_holds(new, {name: x for name, x in old.items() if x is not None})


def assert_holds(new, old):
    if isinstance(old, dict):
        for name, value in old.items():
            assert_holds(new[name], value)
    else:
        assert new == old


def test_public_names_take_the_same_calls(pinned):
    now = surface.public_names()
    assert [name for name in pinned["names"] if name not in now] == []
    for name, old in pinned["names"].items():
        if old is None:
            continue
        new = {parameter: (kind, default) for parameter, kind, default in now[name]}
        for parameter, kind, default in old:
            assert new[parameter][0] == kind, name
            assert default is None or new.pop(parameter)[1] == default, name
        known = {parameter for parameter, *_ in old}
        added = [x for parameter, x in new.items() if parameter not in known]
        assert all(default is not None or kind.startswith("VAR") for kind, default in added), name
        by_place = [parameter for parameter, kind, _ in old if kind.startswith("POSITIONAL")]
        assert [parameter for parameter, *_ in now[name]][: len(by_place)] == by_place, name


def test_a_scenario_takes_the_keywords_that_the_docs_showed():
    """Its signature collects keywords, so only a call can tell."""
    shown = {
        "model": "promotion",
        "name": "Today",
        "time_unit": "week",
        "held": {"promotion": 1.5},
        "current": {"order_quantity": 1500},
        "current_price": 120,
        "risk": {"unit_cost": (90, 100, 110)},
    }
    scenario = Scenario(inputs={**MODELS["promotion"].defaults, "order_cost": 30}, **shown)
    assert {name: getattr(scenario, name) for name in shown} == shown
    assert scenario.inputs["order_cost"] == 30


def test_only_what_a_page_shows_is_pinned():
    page = "`fit_demand(table, where=...)` `--date-order` `read_table` `summary` `table.nothing`"
    shown = surface.documented(surface.public_names(), [page, "`rows_used`"])
    assert set(shown) == {f"models.data.{name}" for name in ("fit_demand", "read_table", "Fit.summary")}
    assert [name for name, *_ in shown["models.data.read_table"]] == ["source", "date_order"]


def test_models_keep_their_names_and_defaults(pinned):
    now = surface.declarations()
    for model, parts in pinned["models"].items():
        for part, old in parts.items():
            new = now[model][part]
            assert old.items() <= new.items() if isinstance(old, dict) else set(old) <= set(new), (
                model,
                part,
            )


def test_commands_keep_their_flags(pinned):
    now = surface.flags()
    for command, flags in pinned["flags"].items():
        assert set(flags) <= set(now[command]), command


def test_commands_keep_their_keys_and_columns(release, pinned):
    now = surface.output_keys(release)
    for command, keys in pinned["keys"].items():
        assert set(keys) <= set(now[command]), command


def test_a_format_that_keeps_its_number_keeps_its_contents():
    text = (RELEASES[-1] / "scenarios.json").read_text(encoding="utf-8")
    then, now = json.loads(text), json.loads(write_scenarios(read_scenarios(text)))
    assert now == then or now["version"] > then["version"]

"""Breakdown, What matters, Learn, the challenge and the papers, without a browser."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from models import MODELS, analysis
from models.core.wording import Wording, number, on_screen
from models.sharing.links import read_link
from tests.notes import is_mentioned, mentioned

from .running import box, charts, open_page, press, ran, scenario, type_in, words

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
TAUGHT = {name: model for name, model in MODELS.items() if model.presentation.lesson}
PRINTED = {name: model for name, model in MODELS.items() if model.presentation.paper}
UNREADABLE = re.compile(r"\b(nan|inf|None)\b|[a-z]{3}_[a-z]{3}|\de[-+]\d|\.\d{8}")


def tables(app):
    return "\n".join(each.value.to_csv() for each in app.table).replace("\\", "")


def try_plan(app, model, plan):
    for name, value in plan.items():
        box(app, f"{model.id}-try-{name}").set_value(str(on_screen(model.decisions[name], float(value))))
    return press(app, "Try this plan")


def opening_best(model):
    return model.solve(**model.examples[0].inputs)


@every_model
def test_the_waterfall_steps_from_revenue_to_profit(model):
    app, best = open_page(model.id, _tab="breakdown"), opening_best(model)
    drawn = charts(app)
    bars = drawn[f"{model.id}-waterfall"]["data"][0]
    lines = [x for x in best.breakdown.values() if x]
    assert bars["x"] == pytest.approx([abs(x) for x in (*lines, best.profit)])
    assert (bars["y"][-1], bars["base"][-2]) == ("Profit", pytest.approx(best.profit))
    assert f"{model.id}-why-1" in drawn
    for lever in model.mapping.levers:
        assert f"{lever.label.capitalize()}:** adds" in words(app)


def test_the_winner_is_marked_among_the_nine_patterns():
    app = open_page("display", _tab="breakdown", price=32.5)
    app.session_state["display-regions"] = True
    results = next(each.value["Result"] for each in ran(app).table if "Result" in each.value)
    assert ["Winner" in each for each in results] == [False] * 8 + [True]


@every_model
@pytest.mark.parametrize("view", ["tornado", "table", "pair"])
def test_what_matters_reads_well_for_a_decision(model, view):
    of = next(iter(model.decisions))
    app = open_page(
        model.id, _tab="what_matters", _matters=view, _effect_on=of, _along="order_cost", _points=3
    )
    assert not app.error
    assert not UNREADABLE.search(words(app) + tables(app))
    shown = tables(app) if view == "table" else str(charts(app))
    assert model.decisions[of].label in shown


def test_a_step_with_no_plan_is_explained():
    app = open_page("newsvendor", _tab="what_matters", _matters="table", salvage_value=9, shortage_cost=0)
    model = MODELS["newsvendor"]
    refused = model.solve(**scenario(app, model.id).inputs | {"salvage_value": [10.8]}).errors[0]
    assert model.in_words(refused) in words(app) and "“Salvage value” at +20%" in words(app)
    assert "No plan" in tables(app) and "Shortage penalty" not in tables(app)


@pytest.mark.parametrize("points", ["100000", "-3", "7.5", "²", ""])
def test_a_link_cannot_ask_for_a_huge_or_broken_grid(points):
    app = open_page("promotion", _tab="what_matters", _matters="pair", _points=points)
    name, *_, low, high = mentioned(app.toast)[0]
    assert (name, low, high) == ("Values of each", 3, 61)
    assert box(app, "promotion-view-points").value == "15"


@every_model
def test_the_guide_has_the_equations_and_the_current_values(model):
    name = next(name for name, each in model.inputs.items() if each.symbol and each.default)
    value = 1.07 * model.defaults[name]
    app = open_page(model.id, _tab="why", **{name: value})
    assert len(app.latex) == len(model.presentation.guide.equations)
    assert Wording().bare(value, model.inputs[name].unit, 4) in tables(app)


@pytest.mark.parametrize("model", TAUGHT.values(), ids=TAUGHT)
def test_a_lesson_asks_then_moves_the_inputs_and_gives_them_back(model):
    app = open_page(model.id, _tab="learn", _learn="lesson", _currency="€", **model.examples[1].inputs)
    mine, findings = scenario(app, model.id), analysis.lesson(model)
    app = press(app, "Start the lesson")
    for found in findings:
        assert scenario(app, model.id).inputs == found.before.inputs
        assert found.question in words(app) and found.why not in words(app)
        app = press(app, "It rises")
        assert scenario(app, model.id).inputs == found.after.inputs
        assert ("Right." if found.direction() == "up" else "Not so.") in words(app)
        assert found.why in words(app) and not UNREADABLE.search(words(app))
        app = press(app, "Finish" if found is findings[-1] else "Next step")
    assert scenario(app, model.id) == mine


def test_a_lesson_survives_a_reload_and_notices_other_inputs():
    model = MODELS["promotion"]
    app = press(press(open_page(model.id, _tab="learn", _learn="lesson", price=131), "Start"), "It falls")
    app = open_page(
        model.id, **{name: x if isinstance(x, str) else x[0] for name, x in app.query_params.items()}
    )
    assert "Right." in words(app) and "now differ" not in words(app)
    app = type_in(app, "promotion-box-unit_cost", 1.0)
    assert "now differ" in words(app)
    assert scenario(press(app, "Leave"), model.id).inputs["price"] == 131


@every_model
def test_a_challenge_hides_the_best_plan_until_it_is_revealed(model):
    teacher, best = open_page(model.id, _tab="learn", _learn="challenge"), opening_best(model)
    app = open_page(model.id, **dict(parse_qsl(urlsplit(teacher.code[0].value).query)))
    assert scenario(app, model.id).inputs == scenario(teacher, model.id).inputs
    name = next(name for name, each in model.decisions.items() if not each.whole)
    figures = [re.escape(number(best.value(each))) for each in ("profit", name)]
    secret = re.compile(rf"(?<![\d.,])({'|'.join(figures)})(?!\d)")
    assert secret.search(words(teacher))
    assert [each.value for each in app.text_input] == [""] * len(model.decisions)

    far_off = (2 * model.decisions[name].valid.low + best.decisions[name]) / 3
    app = try_plan(app, model, {**best.decisions, name: far_off})
    assert "short of the best" in words(app) and "Solved" not in words(app)
    for unlocked in (True, False):
        app = ran(app.toggle(f"{model.id}-unlocked").set_value(unlocked))
        assert not (charts(app) or app.metric or app.tabs)
        assert not secret.search(words(app) + tables(app))

    app = try_plan(app, model, best.decisions)
    assert "Solved" in words(app)
    app = press(app, "Reveal")
    marks = {trace.get("name"): trace for trace in charts(app)[f"{model.id}-surface"]["data"]}
    assert len([*marks["Your tries"]["x"], *marks.get("Off the chart", {"x": []})["x"]]) == 2 and app.metric


def test_a_challenge_that_can_only_lose_has_no_per_cent_score():
    model = MODELS["promotion"]
    app = open_page(model.id, _challenge=1, _time_unit="week", price=100, decay_rate=0, promotion=1)
    app = try_plan(app, model, {"order_quantity": 600})
    assert is_mentioned(words(app), 1900, 351)
    assert "lose the least" in words(app) and "%" not in app.info[0].value


def test_a_try_that_is_not_allowed_is_explained_and_not_counted():
    model = MODELS["promotion"]
    app = press(open_page(model.id, _challenge=1), "Try this plan")
    assert mentioned(app.error) == [["Order quantity", "Promotion"]]
    app = try_plan(app, model, {"order_quantity": 600, "promotion": 3})
    assert mentioned(app.error)[0][:3] == ["Promotion", 3, "Maximum promotion"] and "Raise" not in words(app)
    assert "Short by" not in tables(app)


def test_a_challenge_link_leaves_out_the_teachers_own_plan():
    app = open_page("promotion", _tab="learn", _learn="challenge", price=130, current_promotion=7)
    assert "price=130" in app.code[0].value and "current_" not in app.code[0].value


@pytest.mark.parametrize("model", PRINTED.values(), ids=PRINTED)
def test_every_printed_row_is_shown_and_opens_with_its_inputs(model):
    app, checked = open_page("papers", _paper=model.id), analysis.check_paper(model)
    assert [each.label for each in app.button].count("Download the data") == len(checked)
    for shown, table in zip(app.table[1:], checked, strict=True):
        for name, verdict, row in zip(shown.value["Row"], shown.value["Verdict"], table.rows, strict=True):
            assert f"[{row.verdict}]" in verdict
            path, query = re.search(r"\]\((\w+)\?(.*)\)$", name).groups()
            link = read_link(model, dict(parse_qsl(query)))
            assert (path, link.problems, link.scenario.given) == (model.id, (), row.inputs)


def test_the_rows_that_differ_can_be_shown_alone():
    app = ran(open_page("papers", _paper="display").toggle[0].set_value(True))
    assert [len(table.value) for table in app.table[1:]] == [1, 8]

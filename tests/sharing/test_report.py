"""The report's text, and `shelflab report`."""

from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

from models import MODELS, InputError
from models.cli import main
from models.product import appraise
from models.product.calculators import lead_sentence
from models.product.scenario import example_scenario
from models.sharing import write_report, write_scenarios

from .scenarios import HOSTILE_NAMES, TODAY, changed

VERSION_1 = Path(__file__).parent / "version-1.json"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.scripts, self.addresses = "", 0, []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.scripts += tag == "script" and not attributes
        self.addresses += [x for name, x in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += "" if self.cdata_elem in ("script", "style") else data


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_report_has_the_recommendation_the_gain_the_risk_and_the_assumptions(model):
    scenario = example_scenario(model, model.examples[0])
    best, name = scenario.solve(), next(iter(model.inputs))
    plan = {name: x if model.decisions[name].whole else 0.9 * x for name, x in best.decisions.items()}
    plan |= {"order_quantity": 0.4 * plan["order_quantity"]} if "order_quantity" in plan else {}
    ends = tuple(scenario.inputs[name] * x for x in (0.95, 1, 1.05))
    page = Page(write_report([replace(scenario, current=plan, risk={name: ends})]))
    advice = appraise(replace(scenario, current=plan))
    expected = [lead_sentence(advice) or model.sentence(best, scenario.wording), "Nine times in ten"]
    expected += ["more than today", "beats today's"] if advice.today else ["Best plan, beside your own"]
    for text in (
        *expected,
        *model.presentation.guide.assumptions,
        *(note.text for note in advice.plan.notes),
    ):
        assert text in page.text
    assert page.addresses == []


def test_names_stay_text():
    page = Page(write_report(replace(changed(TODAY, name), origin=name) for name in HOSTILE_NAMES))
    assert page.scripts == 2
    for name in HOSTILE_NAMES:
        assert f"Scenario: {name}Started from: {name}" in page.text


def test_a_report_on_nothing_is_refused():
    with pytest.raises(InputError, match="no scenario"):
        write_report([])


@pytest.fixture
def report(tmp_path, capsys):
    """Runs the command on a file's contents, and gives its status, the report's text and its messages."""

    def run(contents, *options, to="report.html"):
        file, out = tmp_path / "scenarios.json", tmp_path / to
        file.write_text(contents, encoding="utf-8")
        status = main(["report", str(file), "-o", str(out), *options])
        assert file.read_text(encoding="utf-8") == contents
        written = out != file and out.exists()
        return (
            status,
            Page(out.read_text(encoding="utf-8")).text if written else None,
            capsys.readouterr().err,
        )

    return run


def test_the_command_reports_on_every_model_in_the_version_1_file(report):
    status, text, messages = report(VERSION_1.read_text(encoding="utf-8"))
    assert (status, messages) == (0, "")
    assert text.count("Recommendation") == 5
    assert "Größe 日本: 10% off" in text


def test_the_baseline_can_be_chosen(report):
    _, text, _ = report(write_scenarios([TODAY, changed(TODAY, "Cut", price=2.2)]), "--baseline", "Cut")
    assert "better than “Cut”" in text


def test_a_scenario_with_no_plan_gives_status_1_and_the_rest_are_reported(report):
    status, text, messages = report(write_scenarios([TODAY, replace(TODAY, name="B", held={"promotion": 9})]))
    assert status == 1
    assert "“B” has no plan" in messages
    assert "Scenario: Today" in text


@pytest.mark.parametrize(
    ("contents", "options", "to", "message"),
    [
        ("{", (), "report.html", "damaged"),
        (write_scenarios([]), (), "report.html", "no scenario"),
        (
            write_scenarios([replace(TODAY, held={"promotion": 9})]),
            (),
            "report.html",
            "No scenario has a plan",
        ),
        (write_scenarios([TODAY]), ("--baseline", "Nobody"), "report.html", "The file has “Today”"),
        (write_scenarios([TODAY]), (), "scenarios.json", "must end in .html"),
        (write_scenarios([TODAY]), (), "missing/report.html", "missing"),
    ],
    ids=range(6),
)
def test_when_nothing_can_be_done_the_status_is_2_and_nothing_is_written(
    report, contents, options, to, message
):
    status, text, messages = report(contents, *options, to=to)
    assert (status, text) == (2, None)
    assert message in messages

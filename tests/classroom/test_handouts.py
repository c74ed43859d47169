import io
from html import escape, unescape
from itertools import combinations
from urllib.parse import parse_qsl, urlsplit

import openpyxl
import pytest

from models import MODELS, InputError
from models.classroom import handouts
from models.classroom.handouts import homework, qr_image, read_names
from models.sharing.links import read_link

from .rooms import example_task

SITE = "https://school.example/lab/"


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_each_student_has_round_inputs_and_another_answer(model):
    task = example_task(model)
    work = homework(task, [str(at) for at in range(12)], "autumn")
    answers = []
    for variant in work.variants.values():
        link = read_link(model, dict(parse_qsl(urlsplit(handouts.link(variant, SITE)).query)))
        assert link.view == {"challenge": "1"}
        assert all(float(f"{(x := link.scenario.inputs[each.name]):.2g}") == x for each in work.varied)
        best = link.scenario.solve()
        answers.append([*best.decisions.values(), *[best.profit] * (not work.by_decision)])
    for one, other in combinations(answers, 2):
        assert any(abs(a - b) >= 0.05 * max(abs(a), abs(b)) > 0 for a, b in zip(one, other, strict=True))


def test_a_seed_gives_the_same_homework_and_a_late_name_changes_no_other():
    task = example_task(MODELS["markup"], held={"price": 5}, pack_size=12)

    def links(names, seed):
        return [each.link for each in homework(task, names, seed).variants.values()]

    assert links("ABC", "1") == links("ABCD", "1")[:3] != links("ABC", "2")
    assert all("&price=5&" in link and "pack_size=12" in link for link in links("ABC", "1"))


def test_the_sheets_hold_no_answer_and_names_stay_text():
    names = read_names("=1+1\n<script>x</script>\n\n=1+1\n")
    work = homework(example_task(MODELS["promotion"]), names, "1")
    sheets = handouts.sheets(work, SITE).decode()
    assert sheets.count("<section>") == 3 and escape(names[1]) in sheets and "<script" not in sheets
    assert "practice in working by hand" in sheets
    assert all(qr_image(handouts.link(x, SITE)) in unescape(sheets) for x in work.variants.values())
    assert handouts.links(work, SITE).decode().splitlines()[1].startswith(f"'=1+1,{SITE}promotion?")
    rows = list(openpyxl.load_workbook(io.BytesIO(handouts.answer_key(work, SITE))).worksheets[0])[1:]
    for (name, order, _, profit, *_), (student, task) in zip(rows, work.variants.items(), strict=True):
        assert (name.value, name.data_type) == (student, "s")
        assert (order.value, profit.value) == pytest.approx(
            (task.best_plan["order_quantity"], task.best.profit)
        )
        assert f"{order.value:,.0f} units" not in sheets


@pytest.mark.parametrize("text", [" \n", "x\n" * 301])
def test_a_list_that_is_empty_or_too_long_is_refused(text):
    with pytest.raises(InputError, match="from 1 to 300 names"):
        read_names(text)

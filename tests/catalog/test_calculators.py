"""The calculators of the offer and the clearance, against sums done by hand."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from models import MODELS, InputError, analysis
from models.core.estimate import Estimate
from models.product import Draft, Scenario, appraise, describe
from models.product.calculators import filled, in_words, plan_again
from models.product.comparison import compare_by_model
from models.product.describing import in_model
from models.product.plans import with_decision
from models.product.sentences import headline
from models.sharing import read_scenarios, write_scenarios
from models.sharing.report import findings, write_report
from tests.notes import codes, mentions
from tests.sampling import solvable_inputs

offer, clearance = MODELS["offer"], MODELS["clearance"]
FACTS = {
    "price": 2.99,
    "unit_cost": 1.6,
    "demand_rate": 400,
    "price_elasticity": 3.5,
    "offer:offer_length": 2,
}
YOGHURT = replace(
    describe(offer, Draft(name="Yoghurt", facts=FACTS | {"offer:supplier_funding": 0.45})),
    current={"discount": 0.25},
)
COATS = Scenario(model="clearance", name="Coats", inputs=clearance.defaults, time_unit="week")
CALENDAR = clearance.presentation.calculators[0]


def sheet(scenario, title):
    return dict(filled(appraise(scenario)))[title]


def rows(scenario, title):
    return {row[0]: row[1:] for row in sheet(scenario, title).table.rows}


def test_the_deal_on_the_table_heads_the_page_and_stands_beside_the_best():
    assert headline(appraise(YOGHURT))[0].startswith(
        "Your deal, 25% off, pays: order 2,190 units, to gain $1,280 over no offer. It needs a lift of 27%"
    )
    table = rows(YOGHURT, "The deal")
    assert table["Offer price"] == ("$2.24", "$1.61")
    lift = (1.61 / 2.99) ** -3.5
    needs = 1.39 / lift - (1.61 - 1.6)
    assert table["Least funding for a unit"] == ("none", f"${math.ceil(100 * needs) / 100:.2f}")


def test_leftovers_keep_most_of_their_cost_unless_the_buyer_says_otherwise():
    unsure = YOGHURT.corrected({"demand_spread": 0.3})
    demand = stats.gamma(1 / 0.09, scale=0.09 * 800 * 0.75**-3.5)
    margin = 2.99 * 0.75 + 0.45 - 1.6
    for product, loss in ((unsure, 0.08), (unsure.stating({"salvage_value": 0}), 1.6)):
        order = appraise(product).plan.decisions["order_quantity"]
        assert order == pytest.approx(demand.ppf(margin / (margin + loss)))
        assert ("salvage_value" in product.assumed) == (loss < 1)
        assert read_scenarios(write_scenarios([product]))[0].inputs == product.inputs
    assert unsure.trying({"unit_cost": 1}).inputs["salvage_value"] == pytest.approx(0.95)
    assert in_model(unsure, clearance).stating({"stock": 9, "time_left": 1}).inputs["salvage_value"] == 0


def test_a_bulk_discount_does_not_make_leftovers_worth_more_than_they_cost():
    bulk = YOGHURT.stating({"bulk_quantity": 1000, "bulk_discount": 0.2, "demand_spread": 0.3})
    assert appraise(bulk).plan.inputs["salvage_value"] == pytest.approx(0.95 * 0.8 * 1.6)


def test_a_deal_that_loses_on_each_unit_is_scored_on_all_its_demand():
    deal = replace(YOGHURT.stating({"pack_size": 12}), current={"discount": 0.7})
    demand = 800 * 0.3**-3.5
    order = 12 * math.ceil(demand / 12)
    gain = demand * (0.897 + 0.45) + (order - demand) * 1.52 - order * 1.6 - 1112
    plan = appraise(deal).plan
    assert (plan.value("order_quantity"), plan.value("gain")) == pytest.approx((order, gain))
    two = deal.stating({"demand_rate": np.full(2, 400)})
    both = appraise(replace(two, current={"discount": np.array([0.7, 0.25])})).current
    assert both.value("order_quantity").tolist() == [order, 2196]


def test_the_least_funding_is_the_margin_that_the_cut_gives_away():
    dull = YOGHURT.corrected({"price_elasticity": 1})
    by_hand = 1.39 * 0.75 - (2.2425 - 1.6)
    assert sheet(dull, "The deal").headline.startswith(
        f"The least funding worth accepting is ${by_hand:.2f} a unit"
    )
    refused = dull.trying({"supplier_funding": 0.3})
    assert headline(appraise(refused))[0].startswith("Do not run your deal: 25% off earns $107 less")


@pytest.mark.parametrize("discount", [0.02, 0.27, 0.7])
def test_a_deal_is_scored_whatever_the_limits_and_steps(discount):
    deal = replace(YOGHURT.corrected({"discount_step": 0.1}), current={"discount": discount})
    gain = 800 * (1 - discount) ** -3.5 * (2.99 * (1 - discount) - 1.15) - 1112
    assert appraise(deal).yours.outcomes["gain"] == pytest.approx(gain)
    assert rows(deal, "The deal")["Discount"][0] == f"{discount:.0%}"


def test_a_multibuy_is_its_depth_times_the_share_bought_in_sets():
    entries = {"set_share": 0.6, "set_price": 5, "money_off": 0.5, "new_price": 3.5}
    table = rows(replace(YOGHURT, entries=entries), "Kinds of offer")
    cuts = {
        "3 for 2": 0.2,
        "Second at half price": 0.15,
        "2 for $5": 0.6 * 0.98 / 5.98,
        "$0.50 off": 0.5 / 2.99,
    }
    for label, cut in cuts.items():
        assert table[label][1] == f"{800 * (1 - cut) ** -3.5:,.0f}"
    found = sheet(replace(YOGHURT, entries=entries), "Kinds of offer")
    assert (codes(found.notes), mentions(found.warning)) == (["left_out"], ["Now $3.50"])
    found = sheet(replace(YOGHURT, entries={"money_off": 0.5}), "Kinds of offer")
    (guess,) = (x for x in found.notes if x.code == "assumed")
    assert (guess.names, mentions(guess.text)) == (("set_share",), [70])


@pytest.mark.parametrize(
    ("ordered", "sold", "words"),
    [
        (2000, 1900, "It paid: 25% off gained $804"),  # 1,900 × 2.6925 − 2,000 × 1.60 − 1,112
        (2000, 1200, "It did not pay: 25% off earned $1,081 less"),
        (None, 3100, "It paid: 25% off gained $2,275"),
    ],
)
def test_the_units_really_sold_say_whether_it_paid(ordered, sold, words):
    run = replace(YOGHURT.stating({"salvage_value": 0}), entries={"really_sold": sold})
    run = with_decision(run, "order_quantity", ordered)
    assert sheet(run, "Did it pay?").headline.startswith(words)
    assumed = [(note.code, note.names) for note in sheet(run, "Did it pay?").notes]
    assert assumed == [("assumed", ("order_quantity",))] * (ordered is None)


def test_selling_more_than_was_ordered_is_refused_and_an_unused_sheet_is_left_out():
    run = replace(YOGHURT, current={"discount": 0.25, "order_quantity": 1000}, entries={"really_sold": 1200})
    assert mentions(sheet(run, "Did it pay?").warning)[:3] == ["Units really sold", 1200, 1000]
    assert "Did it pay?" not in dict(filled(appraise(YOGHURT)))


def test_a_fit_hands_over_its_figures_and_a_lift_beyond_its_history_is_noted():
    values = {"price": 3, "demand": 400, "elasticity": 3, "spread": 0.2, "promo_multiplier": 1.4}
    fit = Estimate(kind="price", values=values, price_range=(2.7, 3.2))
    mine = describe(offer, Draft(fit, facts={"unit_cost": 1.2, "offer:offer_length": 2}))
    assert [mine.inputs[x] for x in ("reference_price", "feature_lift", "demand_spread")] == [3, 1.4, 0.2]
    assert "unseen_price" in [note.code for note in appraise(mine).notes]
    notes = [headline(appraise(replace(mine, current={"discount": x})))[1] for x in (0.1, 0.11)]
    assert [codes(each).count("unseen_price") for each in notes] == [0, 1]


def test_a_product_described_for_an_offer_needs_only_its_stock_and_time_to_be_cleared():
    cleared = in_model(YOGHURT, clearance).stating({"stock": 900, "time_left": 1})
    assert [cleared.inputs[x] for x in ("price", "unit_cost", "demand_rate", "price_elasticity")] == [
        2.99,
        1.6,
        400,
        3.5,
    ]


def test_an_offer_is_ranked_sought_and_doubted_by_its_gain():
    short = Scenario(model="offer", name="Funded", inputs={})
    long = Scenario(model="offer", name="Long", inputs={"offer_length": 6, "supplier_funding": 0})
    assert long.solve().profit > short.solve().profit
    assert "“Funded” has the highest gain" in findings(compare_by_model([long, short])[0]).headline
    (even,) = analysis.goal_seek(offer, "offer_cost", 0, 0, 5000).crossings
    assert even.value == pytest.approx(150 + offer.solve().outcomes["gain"])


@pytest.mark.parametrize(
    ("model", "inputs"), [(offer, {"bulk_quantity": 3000, "bulk_discount": 0.1}), (clearance, {})]
)
def test_the_gains_in_a_risks_draws_average_to_the_plans(model, inputs):
    gains = analysis.risk(model, inputs=inputs).gain
    assert gains.mean() == pytest.approx(model.solve(**inputs).outcomes["gain"], rel=2e-3)


def test_the_calendar_has_every_week_with_its_label_and_stock():
    table = rows(COATS.trying({"demand_spread": 0, "fade_rate": 0, "discount_step": 0}), "Calendar")
    assert [row[2] for row in table.values()] == [str(600 - 75 * week) for week in range(9)]
    table = rows(COATS, "Calendar")
    assert (table["Week 6"][:2], table["Week 7"][:2]) == (("30% off", "$84"), ("50% off", "$60"))
    assert len(rows(COATS.trying({"time_left": 400}), "Calendar")) <= 18


def test_planning_again_on_track_keeps_the_level_and_pays_for_no_label_twice():
    sold = 35 * 0.7**-2.5 * (1 - math.exp(-0.05)) / 0.05
    now, learnt = plan_again(CALENDAR, COATS, {"stock_left": 600 - sold})
    assert now.inputs["demand_rate"] == pytest.approx(35 * math.exp(-0.05))
    assert (now.inputs["time_left"], now.inputs["discount_so_far"], now.current_inputs) == (7, 0.3, {})
    assert dict(now.solve().decisions) == {"discount": 0.3, "later_discount": 0.5, "cut_time": 6}
    assert now.solve().breakdown["relabelling"] == -50
    assert "The level of demand stays" in learnt


def test_planning_again_learns_from_slow_sales_and_never_puts_the_price_back_up():
    slow, fast = (
        plan_again(CALENDAR, COATS, {"stock_left": left, "time_passed": 2})[0] for left in (540, 100)
    )
    assert slow.inputs["demand_rate"] == pytest.approx(
        35 * math.exp(-0.1) * (16 + 60) / (16 + 162.49), rel=1e-3
    )
    assert slow.solve().decisions["discount"] > fast.solve().decisions["discount"] == 0.3


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({}, "“Stock really left” is empty"),
        ({"stock_left": 700}, "more than the 600 units"),
        ({"stock_left": 0}, "the clearance is over"),
        ({"stock_left": 90, "time_passed": 8}, "“Time gone” must be less than the 8 weeks"),
    ],
)
def test_a_count_that_cannot_be_is_refused_by_its_label(answers, words):
    with pytest.raises(InputError) as refusal:
        plan_again(CALENDAR, COATS, answers)
    assert words in in_words(CALENDAR, COATS, refusal.value)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("model", [offer, clearance], ids=["offer", "clearance"])
def test_any_product_fills_its_calculators_in_plain_words(model, seed):
    inputs, _ = solvable_inputs(model, np.random.default_rng(seed))
    current = {"discount": 0.25} if seed % 2 else {}
    entries = dict.fromkeys({"really_sold"} & set(model.entries), 500)
    scenario = Scenario(model=model.id, name="Any", inputs=inputs, current=current, entries=entries)
    texts = [headline(appraise(scenario))[0]]
    for _, found in filled(appraise(scenario)):
        assert found.table, found.warning
        texts += [
            found.headline,
            found.detail,
            found.warning,
            *(cell for row in found.table.rows for cell in row),
        ]
    assert not re.search(r"\bnan\b|\binf\b|_|`|\de-\d|\.\d{8}", " ".join(texts))


def test_the_report_has_the_calculators_the_credit_and_the_pointers():
    text = write_report(
        [
            replace(YOGHURT, entries={"really_sold": 2000, "set_share": 0.6}),
            COATS,
            Scenario(model="markdown", name="M", inputs={}),
        ]
    )
    for words in (
        "Your deal",
        "Second at half price",
        "It paid: 25% off",
        "Stock to expect",
        "Shelflab&#39;s own",
        "Use “Clearance”",
    ):
        assert words in text

"""A grocer's ready meal, from Home to a plan that can be placed, checked by a separate calculation."""

import math
from statistics import NormalDist

from playwright.sync_api import expect
from scipy.stats import nbinom

from .driving import fill, sentence, settle, visit
from .managing import ask, enter, press

PRICE, COST, ORDER_COST, HOLDING_COST, DEMAND, SWING = 4.49, 2.6, 25, 0.03, 150, 20
SAFETY_STOCK = NormalDist().inv_cdf(0.95) * SWING * math.sqrt(2 / 7)


def weekly_sales(price):
    """A 10% cut lifts them by 25%."""
    return DEMAND * (price / PRICE) ** (math.log(1.25) / math.log(0.9))


def plans(price, *, days=6, least=5):
    """The weekly profit of each number of cases that can be placed and sold in time."""
    sales = weekly_sales(price)
    for cases in range(least, 500):
        order, cost = 12 * cases, COST * (0.92 if cases >= 20 else 1)
        if order + SAFETY_STOCK <= sales * days / 7:
            yield (
                (price - cost - ORDER_COST / order) * sales - HOLDING_COST * (order / 2 + SAFETY_STOCK),
                cases,
            )


def expect_plan(page, price):
    profit, cases = max(plans(price))
    steadiness = DEMAND / SWING**2
    point = int(nbinom.ppf(0.95, weekly_sales(price) * 2 / 7 * steadiness / (1 - steadiness), steadiness))
    expect(sentence(page)).to_contain_text(
        f"Order {cases} cases ({12 * cases} units) when stock falls to {point},"
    )
    expect(sentence(page)).to_contain_text(f"a profit of ${profit:.0f} a week")


def test_a_ready_meal_gets_a_plan_in_cases_at_a_price_that_ends_in_49_or_99(page, url):
    visit(page, url)
    for situation in ("reorder", "supplier's terms"):
        page.locator(".st-key-choosing label", has_text=situation).last.click()
        settle(page)
    press(page, "Describe my product")
    enter(page, {"Price (": PRICE, "Unit cost": COST, "Order cost": ORDER_COST, "Holding cost": HOLDING_COST})
    enter(page, {"Demand (": DEMAND, "A 10% cut": 25})
    page.locator(".st-key-what_if summary", has_text="Supplier's terms").click()
    enter(
        page,
        {"Minimum order (cases)": 5, "Case size": 12, "Bulk discount starts at": 20, "Bulk discount (%)": 8},
    )
    enter(page, {"Shelf life (days)": 6, "Lead time (days)": 2, "Standard deviation of demand": SWING})
    press(page, "Plan this product")
    expect_plan(page, PRICE)
    cost = max(plans(PRICE, days=math.inf))[0] - max(plans(PRICE))[0]
    expect(page.get_by_text(f"The shelf life of 6 days costs you ${cost:.2f} a week.")).to_be_visible()
    expect(page.get_by_text("The 8% off from 20 cases is out of reach")).to_be_visible()

    ask(page, "Best price")
    enter(page, {"Price endings": ".49, .99"})
    _, price = max((profit, x / 100) for x in range(349, 673, 50) for profit, _ in plans(x / 100))
    expect(page.get_by_text(f"The best price that ends in .49 or .99 is ${price}.")).to_be_visible()
    press(page, f"Make ${price} my plan")
    expect_plan(page, price)

    page.reload()
    settle(page)
    page.locator(".st-key-inputs summary", has_text="Supplier's terms").click()
    fill(page, "Minimum order (cases)", 12)
    expect(page.get_by_text("outlasts the “Shelf life”").first).to_be_visible()
    fill(page, "Minimum order (cases)", 5)
    expect_plan(page, price)

"""From a sales file to a report on a 10% cut with twice the promotion, checked by a separate calculation.

It uses made-up sales, or cheese.csv when SHELFLAB_REAL_DATA names its folder.
"""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from .driving import chart, fill, go_to, sentence, settle, visit
from .managing import answer, ask, download, enter, press, save

VERDICT = "The 10% cut, taken alone, is too close to call."
RETAILER = "CHICAGO - JEWEL"
COST, ORDER_COST, HOLDING_COST, SPEND, LOT = 1.6, 200, 0.02, 1500, 40_000


def sales():
    if folder := os.environ.get("SHELFLAB_REAL_DATA"):
        # Two retailers are too few to borrow from each other, so each has the plain fit that `Check` makes.
        table = pd.read_csv(Path(folder, "cheese.csv"))
        return table[table.RETAILER.isin([table.RETAILER[0], RETAILER])]
    random, parts = np.random.default_rng(3), []
    for name in ("A made-up store", RETAILER):
        display = random.uniform(0, 0.5, 60)
        price = 3.4 - 1.2 * display + random.normal(0, 0.15, 60)
        volume = 2e5 * price**-2.3 * np.exp(1.2 * display + random.normal(0, 0.2, 60))
        parts.append(
            pd.DataFrame({"RETAILER": name, "VOLUME": volume.round(), "DISP": display, "PRICE": price})
        )
    return pd.concat(parts).round(3)


class Check:
    """Least squares and the classic lot size, with nothing of Shelflab's."""

    def __init__(self, rows):
        self.price, self.display = rows.PRICE.mean(), rows.DISP.mean()
        x = np.c_[np.ones(len(rows)), -np.log(rows.PRICE / self.price), rows.DISP]
        y = np.log(rows.VOLUME.to_numpy())
        self.fit = np.linalg.lstsq(x, y)[0]
        residuals = y - x @ self.fit
        self.smear = np.exp(residuals).mean()
        self.covariance = np.linalg.inv(x.T @ x) * (residuals @ residuals) / (len(rows) - 3)

    def demand(self, fit, share, times):
        """At a `share` of today's price and `times` today's spend. A lift costs its square, times the sales lifted."""
        level, elasticity, response = fit
        factor = share**-elasticity
        lift = np.maximum(np.exp(response * self.display) - 1, 0) * np.sqrt(times / factor)
        return np.exp(level) * self.smear * factor * (1 + lift)

    def best_lot(self, share, times):
        return np.sqrt(2 * ORDER_COST * self.demand(self.fit, share, times) / HOLDING_COST)

    def profit(self, fit, share, times, lot):
        margin = share * self.price - COST - ORDER_COST / lot
        return margin * self.demand(fit, share, times) - HOLDING_COST * lot / 2 - times * SPEND

    def gain(self, fit):
        return self.profit(fit, 0.9, 2, self.best_lot(0.9, 2)) - self.profit(fit, 1, 1, LOT)


def choose(page, label, option):
    """By the keyboard, since a list closes if the page scrolls, as it does while a fold opens."""
    box = page.get_by_role("combobox", name=label)
    box.evaluate(
        "box => Promise.all(box.closest('details')?.getAnimations().map((each) => each.finished) ?? [])"
    )
    box.click()
    settle(page)
    page.keyboard.type(option)
    expect(page.get_by_role("option", name=option)).to_be_visible()
    page.keyboard.press("Enter")
    settle(page)


def figure(locator, pattern):
    return float(re.search(pattern, locator.inner_text())[1].replace(",", ""))


def test_a_cut_is_too_close_to_call(page, url, tmp_path):
    table = sales()
    check = Check(table[table.RETAILER == RETAILER])
    visit(page, f"{url}/fit")
    file = {"name": "cheese.csv", "mimeType": "text/csv", "buffer": table.to_csv(index=False).encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(chart(page, "fit")).to_be_visible()
    settle(page)
    choose(page, "RETAILER", RETAILER)
    page.get_by_text("More options").click()
    choose(page, "Today's price, unless you type one", "The mean price")
    fill(page, "Unit cost", COST)
    press(page, "use this fit")
    enter(page, {"Order cost": ORDER_COST, "Holding cost": HOLDING_COST, "Today's promotion": SPEND})
    press(page, "Plan this product")
    enter(page, {"Today: Order quantity": LOT})
    profits = page.locator(".st-key-money_table").get_by_role("row").last
    expect(profits).to_contain_text(f"${check.profit(check.fit, 1, 1, LOT):,.0f}")
    save(page, "Today")

    enter(page, {"Yours: Price": f"{0.9 * check.price:.9f}", "Yours: Promotion spend": "+100%"})
    expect(page.locator(".st-key-notes")).to_contain_text(VERDICT)
    needed = np.log((check.price - COST) / (0.9 * check.price - COST)) / -np.log(0.9)
    expect(answer(page)).to_contain_text(f"an elasticity above {needed:.3g}")
    gain = check.gain(check.fit)
    shown = figure(sentence(page), rf"Your changes earn \$([\d,.]+) a week {'more' if gain > 0 else 'less'}")
    assert shown == pytest.approx(abs(gain), abs=0.5)

    ask(page, "Risk")
    expect(answer(page)).to_contain_text(VERDICT)
    draws = np.random.default_rng(0).multivariate_normal(check.fit, check.covariance, 200_000).T
    chance = figure(answer(page), r"beats today's at \S+ is (\d+)%")
    assert chance == pytest.approx(100 * np.mean(check.gain(draws) > 0), abs=2)
    save(page, "10% off")

    go_to(page, "Scenarios", menu="My shop")
    expect(sentence(page)).to_contain_text(VERDICT)
    page.goto(download(page, "Download the report", tmp_path / "report.html").as_uri())
    expect(page.locator(".lead")).to_contain_text(VERDICT)
    expect(page.locator("main")).to_contain_text(f"beats today's at ${check.price:.2f} is {chance:.0f}%")
    # Two compare the scenarios, and each has its surface, its risk and the test of its fit.
    expect(page.locator(".chart[data-drawn]")).to_have_count(2 + 2 * 3)

"""Sales with known parameters, of each kind that misleads a plain fit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from models.data import fit_ads, fit_demand, fit_price, read_table


def dates(periods, step):
    return pd.date_range("2022-01-03", periods=periods, freq=f"{step}D").strftime("%Y-%m-%d")


def runs(random, periods, pull):
    """Noise of variance 1 in which each period is `pull` times the one before, and a surprise."""
    noise = random.normal(size=periods)
    for at in range(1, periods):
        noise[at] = pull * noise[at - 1] + np.sqrt(1 - pull**2) * noise[at]
    return noise


def fourier_terms(random, periods, step):
    return np.sin(2 * np.pi * (np.arange(periods) * step / 365.25 + random.random()))


def spells(random, periods, length, prices):
    return np.repeat(random.choice(prices, periods // length + 1), length)[:periods]


def sales(random, prices, elasticity, level, step=7, noise=0.1):
    mean = level * (prices / 3) ** -elasticity
    units = random.poisson(mean * random.lognormal(-(noise**2) / 2, noise, len(prices)))
    return {"Date": dates(len(prices), step), "Price": prices, "Units": units, "Mean": mean}


def wobble(random, periods, around=0):
    return (3 * np.exp(around + random.normal(0, 0.05, periods))).round(2)


def steady(random):
    return sales(random, wobble(random, 104), 2.0, 400)


def season(random, weeks=156):
    high = fourier_terms(random, weeks, 7)
    return sales(random, wobble(random, weeks, -0.15 * high), 1.3, 400 * np.exp(0.35 * high))


def christmas(random):
    peak = np.exp(-((((np.arange(156) * 7 + 3) % 365.25 - 345) / 14) ** 2))
    return sales(random, wobble(random, 156, -0.2 * peak), 1.8, 400 * np.exp(0.9 * peak))


def growth(random):
    time = np.linspace(0, 1, 156)
    return sales(random, wobble(random, 156, 0.3 * time), 2.4, 300 * np.exp(0.7 * time))


def one_price_rise(random):
    time = np.linspace(0, 1, 104)
    return sales(random, np.where(time < 0.6, 3, 3.4), 2.0, 400 * np.exp(0.5 * time))


def launch(random):
    grown = 1 / (1 + np.exp(-12 * (np.linspace(0, 1, 104) - 0.35)))
    return sales(random, wobble(random, 104, -0.2 * grown), 1.5, 100 + 400 * grown)


def wandering(random):
    level = 400 * np.exp(random.normal(0, 0.04, 156).cumsum())
    return sales(random, spells(random, 156, 4, [2.4, 3, 3.4]), 2.0, level)


def weekend_offers(random):
    weekend = np.arange(182) % 7 >= 5
    offer = random.random(182) < np.where(weekend, 0.7, 0.1)
    return sales(random, np.where(offer, 2.5, 3.0), 2.0, 40 * (1 + 0.8 * weekend), step=1)


def slow_seller(random):
    return sales(random, spells(random, 546, 7, [2.4, 3, 3.6]), 2.5, 1.1, step=1, noise=0.3)


def slow_in_season(random):
    high = fourier_terms(random, 730, 1)
    prices = (spells(random, 730, 7, [2.4, 3, 3.6]) * np.exp(-0.12 * high)).round(2)
    return sales(random, prices, 2.0, 1.5 * np.exp(0.5 * high), step=1, noise=0.3)


def price_with_runs(random):
    level = 200 * np.exp(0.25 * runs(random, 364, 0.7))
    return sales(random, spells(random, 364, 14, [2.4, 3, 3.6]), 2.0, level, step=1)


def sold_out(history, random, stocks):
    stock = random.choice(stocks, len(history["Units"]))
    return {**history, "Units": np.minimum(history["Units"], stock), "Out": 1 * (history["Units"] >= stock)}


def price_selling_out(random):
    return sold_out(
        sales(random, spells(random, 156, 1, [2.4, 3, 3.6]), 2.0, 100, noise=0.25), random, [120, 160]
    )


def ads_in_season(random):
    high = fourier_terms(random, 156, 7)
    ads = (20 * np.exp(0.7 * high + random.normal(0, 0.25, 156))).round()
    units = 1000 * ads**0.08 * np.exp(0.33 * high + random.normal(0, 0.05, 156))
    return {"Date": dates(156, 7), "Ads": ads, "Units": units.round()}


def demand_with_runs(random):
    return {"Date": dates(240, 1), "Units": (60 + 12 * runs(random, 240, 0.66)).round()}


def demand_selling_out(random):
    return sold_out(
        {"Date": dates(240, 1), "Units": random.gamma(16, 60 / 16, 240).round()}, random, [50, 55, 70]
    )


def at_a_till(history):
    """A till has no row, and so no price, for a day without a sale."""
    sold = history["Units"] > 0
    return {name: np.asarray(values)[sold] for name, values in history.items()}


def slow_at_a_till(random, days=7, rate=0.5):
    return at_a_till(sales(random, spells(random, 546, days, [2.4, 3, 3.6]), 2.5, rate, step=1))


def pay_day(random):
    is_paid = pd.to_datetime(dates(730, 1)).day <= 5
    offer = random.random(730) < np.where(is_paid, 0.8, 0.1)
    return sales(random, np.where(offer, 2.55, 3.0), 1.3, 60 * (1 + 0.5 * is_paid), step=1)


def holidays(random):
    is_holiday = np.isin(np.arange(156), random.choice(156, 8, replace=False))
    prices = wobble(random, 156, -0.2 * is_holiday)
    return {**sales(random, prices, 1.5, 300 * (1 + 1.5 * is_holiday)), "Other": 1 * is_holiday}


def two_channels(random):
    budget = random.normal(6, 0.5, 104)
    ads, other = np.exp(budget + random.normal(0, 0.2, (2, 104))).round()
    units = 100 * ads**0.1 * other**0.25 * random.lognormal(0, 0.04, 104)
    return {"Date": dates(104, 7), "Ads": ads, "Other": other, "Units": units.round()}


def ads_carry_over(random):
    """For half of the products the ads themselves carry over, and for the rest their effect does."""
    ads, kept = pd.Series(random.lognormal(5.5, 0.5, 124).round()), random.uniform(0.4, 0.75)
    stock, effect = (x.ewm(alpha=1 - kept).mean() for x in (ads, np.log(ads)))
    units = 200 * (stock if random.random() < 0.5 else np.exp(effect)) ** 0.3 * random.lognormal(0, 0.03, 124)
    return {"Date": dates(104, 7), "Ads": ads[20:].to_numpy(), "Units": units[20:].round().to_numpy()}


class Kind(NamedTuple):
    """How to make one product, the fit that suits it, and the true value of one of its figures.

    The mean of `needed` estimates is sure to about 2%.
    """

    make: Callable
    fit: Callable
    figure: str
    truth: float
    needed: int = 60


def _price(table, **options):
    return fit_price(table, "Units", "Price", by="Item", **options)


def _ads(table, **options):
    return fit_ads(table, "Units", "Ads", by="Item", **options)


def _demand(table, **options):
    return fit_demand(table, "Units", by="Item", **options)


KINDS = {
    "steady": Kind(steady, _price, "elasticity", 2.0),
    "season": Kind(season, _price, "elasticity", 1.3),
    "season, seen for 40 weeks": Kind(lambda random: season(random, 40), _price, "elasticity", 1.3, 250),
    "Christmas peak": Kind(christmas, _price, "elasticity", 1.8),
    "growth": Kind(growth, _price, "elasticity", 2.4),
    "one price rise, in growth": Kind(one_price_rise, _price, "elasticity", 2.0),
    "launch": Kind(launch, _price, "elasticity", 1.5),
    "wandering level": Kind(wandering, _price, "elasticity", 2.0),
    "weekend offers": Kind(weekend_offers, _price, "elasticity", 2.0),
    "slow seller": Kind(slow_seller, _price, "elasticity", 2.5),
    "slow seller in season": Kind(slow_in_season, _price, "elasticity", 2.0),
    "price, with runs": Kind(price_with_runs, _price, "elasticity", 2.0, 150),
    "price, selling out": Kind(price_selling_out, _price, "elasticity", 2.0),
    "ads in season": Kind(ads_in_season, _ads, "elasticity", 0.08, 120),
    "slow seller, from a till": Kind(slow_at_a_till, _price, "elasticity", 2.5),
    "very slow seller, from a till": Kind(
        lambda random: slow_at_a_till(random, rate=0.2), _price, "elasticity", 2.5, 250
    ),
    "pay day": Kind(pay_day, _price, "elasticity", 1.3),
    "holidays, as a control": Kind(holidays, _price, "elasticity", 1.5),
    "a second ad channel, as a control": Kind(two_channels, _ads, "elasticity", 0.1, 120),
    "ads that carry over": Kind(ads_carry_over, _ads, "elasticity", 0.3),
    "demand, with runs": Kind(demand_with_runs, _demand, "mean", 60),
    "demand, selling out": Kind(demand_selling_out, _demand, "mean", 60),
}


def frame(make, seed, count=60):
    """Any column `Mean` has the true mean of each period."""
    random = np.random.default_rng(seed)
    return pd.concat([pd.DataFrame({"Item": f"Item {at}", **make(random)}) for at in range(count)])


def products(make, seed, count=60):
    return read_table(frame(make, seed, count).drop(columns="Mean", errors="ignore"))


def fitted(kind, table, *, plain=False, **options):
    named = {"sold_out": "Out", "control": "Other"}
    options |= {name: column for name, column in named.items() if column in table.columns and not plain}
    return kind.fit(table, plain=plain, **options)


def score(kind, fits):
    """The mean estimate, and the share of intervals that hold the truth."""
    ends = np.array([fit.intervals[kind.figure] for fit in fits])
    held = (ends[:, 0] <= kind.truth) & (kind.truth <= ends[:, 1])
    return np.mean([fit.figures[kind.figure] for fit in fits]), held.mean()


def notes(fit):
    """The figures of a fit's notes, by code."""
    return {note.code: note.figures for note in fit.findings}

"""Made-up histories, generated from known parameters, for trying with no file."""

import numpy as np
import pandas as pd

from ...core.errors import unknown_name
from ..tables.writing import to_csv

# Name, usual price, weekly demand at it, elasticity and the lift from promotion.
_PRODUCTS = (
    ("Oat biscuits", 2.49, 820, 2.6, 1.35),
    ("Ground coffee", 6.99, 240, 3.2, 1.5),
    ("Tomato soup", 1.79, 1150, 2.1, 1.2),
)
# Name, usual price, lines a day at it, and elasticity.
_TILL_ITEMS = (
    ("Sourdough loaf", 4.20, 22, 2.4),
    ("Croissant", 1.90, 30, 2.9),
    ("Carrot cake", 3.40, 9, 2.2),
    ("Plum jam", 5.50, 1.5, 2.6),
)
# Name, regular price, unit cost, weekly demand, and e of the joint fit.
_JUICES = (
    ("Orange juice, smooth", 2.99, 1.70, 520, 3.9),
    ("Orange juice, with pulp", 3.19, 1.95, 310, 3.4),
    ("Own-brand orange juice", 1.89, 0.95, 760, 3.0),
    ("Apple juice", 2.49, 1.30, 380, 3.6),
    ("Grapefruit juice", 3.49, 2.30, 120, 2.7),
    ("Pressed mango juice", 4.29, 2.05, 160, 4.4),
)


def sample_history(kind: str) -> bytes:
    """A CSV file of sales that are generated from known parameters.

    Args:
        kind: "price", "demand" or "ads" for that fit, "till" for receipt lines, or "category" for the weekly sales of
            products that compete, with their costs and offers.

    >>> from shelflab.models.data import read_table, sample_history
    >>> read_table(sample_history("ads")).columns
    ['Week', 'Ads', 'Units sold']
    """
    makers = {"price": _prices, "demand": _demand, "ads": _ads, "till": _till, "category": _category}
    if kind not in makers:
        raise unknown_name(kind, makers, "a kind of fit")
    return to_csv(makers[kind](np.random.default_rng(12)))


def _weeks(number: int) -> pd.Index:
    return pd.date_range("2024-01-01", periods=number, freq="7D").strftime("%Y-%m-%d")


def _prices(random: np.random.Generator) -> pd.DataFrame:
    weeks, parts = _weeks(78), []
    for name, usual, demand, elasticity, lift in _PRODUCTS:
        prices = (usual * random.uniform(0.78, 1.15, len(weeks))).round(2)
        prices[-1] = usual
        promoted = random.random(len(weeks)) < 0.25
        units = demand * (prices / usual) ** -elasticity * lift**promoted
        units *= random.lognormal(0, 0.12, len(weeks))
        columns = {"Week": weeks, "Product": name, "Price": prices, "Units sold": units.round().astype(int)}
        parts.append(pd.DataFrame({**columns, "Promotion": np.where(promoted, "yes", "no")}))
    return pd.concat(parts)


def _demand(random: np.random.Generator) -> pd.DataFrame:
    days = pd.date_range("2024-01-01", periods=364)
    means = np.array([52, 50, 54, 58, 70, 96, 64])[days.day_of_week]
    loaves = random.gamma(16, means / 16).round().astype(int)
    return pd.DataFrame({"Date": days.strftime("%Y-%m-%d"), "Loaves sold": loaves})


def _ads(random: np.random.Generator) -> pd.DataFrame:
    ads = random.integers(1, 13, 60)
    units = 300 * ads**0.25 * random.lognormal(0, 0.08, len(ads))
    return pd.DataFrame({"Week": _weeks(len(ads)), "Ads": ads, "Units sold": units.round().astype(int)})


def _till(random: np.random.Generator) -> pd.DataFrame:
    """Half a year of a bakery that shuts on Sundays and for two holidays, and changes prices weekly."""
    days = pd.date_range("2024-01-08", periods=26 * 7)
    days = days[(days.day_of_week < 6) & ~days.isin(pd.to_datetime(["2024-04-01", "2024-05-01"]))]
    week, busy = (days - days[0]).days // 7, np.array([0.85, 0.85, 0.9, 0.95, 1.1, 1.35])[days.day_of_week]
    parts = []
    for name, usual, lines, elasticity in _TILL_ITEMS:
        prices = (usual * random.choice([0.75, 0.85, 1, 1, 1.1, 1.2], 26)).round(1)
        prices[-1] = usual
        sales = random.poisson(lines * busy * (prices[week] / usual) ** -elasticity)
        units = random.choice([1, 2, 3, -1], sales.sum(), p=[0.75, 0.2, 0.045, 0.005])
        when = days.repeat(sales) + pd.to_timedelta(random.integers(7 * 60, 17 * 60, len(units)), "min")
        takings = (units * prices[week].repeat(sales)).round(2)
        parts.append(pd.DataFrame({"When": when, "Item": name, "Qty": units, "Line total": takings}))
    till = pd.concat(parts).sort_values("When", kind="stable")
    stamps = till.pop("When").dt
    till.insert(0, "Time", stamps.strftime("%H:%M").to_numpy())
    till.insert(0, "Date", stamps.strftime("%Y-%m-%d").to_numpy())
    return till


def _category(random: np.random.Generator) -> pd.DataFrame:
    """Two years of six juices, with a substitution of 0.55 and stockpiling of 0.2. Suppliers fund some offers."""
    weeks, (names, *figures) = _weeks(104), zip(*_JUICES, strict=True)
    regular, cost, demand, elasticity = (np.c_[np.array(x, dtype=float)] for x in figures)
    cuts, funding = np.zeros((2, len(names), len(weeks)))
    for cut, funded in zip(cuts, funding, strict=True):
        for start in np.arange(3, 96, 13) + random.integers(0, 7, 8):
            run = slice(start, start + random.integers(1, 3))
            cut[run] = random.choice([0.1, 0.15, 0.2, 0.25, 0.33])
            funded[run] = cut[run] * random.choice([0, 0.5, 0.8])
    prices = (regular * (1 - cuts)).round(2)
    logs = np.pad(np.log(prices / regular), ((0, 0), (2, 0)))
    wanted = demand * np.exp(-elasticity * (logs[:, 2:] - 0.2 * (logs[:, 1:-1] + logs[:, :-2]) / 2))
    season = 1 + 0.12 * np.cos(2 * np.pi * (np.arange(len(weeks)) - 28) / 52.18)
    units = (
        wanted * (wanted.sum(axis=0) / demand.sum()) ** -0.55 * season * random.lognormal(0, 0.05, cuts.shape)
    )
    columns = {
        "Units sold": units.round().astype(int),
        "Price": prices,
        "Unit cost": (cost - regular * funding).round(2),
    }
    labels = {"Week": weeks.repeat(len(names)), "Product": names * len(weeks), "Category": "Juice"}
    return pd.DataFrame(labels | {name: x.T.ravel() for name, x in columns.items()})

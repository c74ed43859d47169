"""Made-up categories from the joint fit's equations, written out plainly, with the true worth of each offer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models.data import past_promotions, read_table

COLUMNS = {"units": "Units", "price": "Price", "by": "Item", "promo": "Display"}


@dataclass
class Category:
    """`days` is a period's length, and `size` the usual units in one. Units below 30 are Poisson counts."""

    substitution: float = 0.5
    stockpiling: float = 0.2
    seed: int = 0
    products: int = 6
    periods: int = 130
    days: int = 7
    size: float = 300
    noise: float = 0.1
    name: str = "Juice"

    def __post_init__(self):
        random, shape, week = np.random.default_rng(self.seed), (self.products, self.periods), 7 // self.days
        self.dates = pd.date_range("2023-01-02", periods=self.periods, freq=f"{self.days}D")
        self.usual = random.uniform(2, 5, (self.products, 1)).round(1)
        self.cost = (self.usual * random.uniform(0.45, 0.7, self.usual.shape)).round(2)
        self.elasticity, self.lift = (random.uniform(*x, self.usual.shape) for x in ((2, 4.5), (0.1, 0.4)))
        self.demand = self.size * random.lognormal(0, 0.5, self.usual.shape)
        self.levels = self.demand * (1 + 0.2 * np.sin(np.arange(self.periods) * self.days / 58.13))
        if self.days == 1:
            self.levels = self.levels * np.array([0.8, 0.8, 0.9, 1, 1.1, 1.5, 0.9])[self.dates.day_of_week]
        self.luck = random.lognormal(0, self.noise, shape) * random.lognormal(0, self.noise / 2, self.periods)
        self.regular, self.display, cuts = self.usual * np.ones(shape), np.zeros(shape), np.zeros(shape)
        self.regular[::3, : self.periods // 2] *= 0.92
        self.offers = []
        for product in range(self.products):
            start = week * random.integers(3, 12)
            while start < self.periods - 5 * week:
                run = slice(start, start + week * random.integers(1, 4))
                cuts[product, run] = random.uniform(0.1, 0.35)
                self.display[product, run] = random.random() < 0.5
                self.offers.append((product, run))
                start = run.stop + week * random.integers(4, 16)
        self.regular, self.prices = self.regular.round(2), (self.regular * (1 - cuts)).round(2)
        means = self.means(self.prices, self.display) * self.luck
        self.units = random.poisson(means) if self.size < 30 else means.round()

    def means(self, prices, display):
        logs, lag = np.log(prices / self.usual), 14 // self.days
        padded = np.c_[np.log(self.regular[:, :1] / self.usual).repeat(lag, axis=1), logs]
        before = np.mean([padded[:, at : at + self.periods] for at in range(lag)], axis=0)
        wanted = self.levels * np.exp(
            -self.elasticity * (logs - self.stockpiling * before) + self.lift * display
        )
        return wanted * (wanted.sum(axis=0) / self.levels.sum(axis=0)) ** -self.substitution

    @property
    def items(self):
        return [f"{self.name} {at}" for at in range(self.products)]

    @property
    def elasticities(self):
        """With the other prices fixed."""
        return (self.elasticity * (1 - self.substitution * self.demand / self.demand.sum()))[:, 0]

    def gains(self):
        """By product and start: the margin with each offer, less that without it in the same weeks."""
        found = {}
        for product, run in self.offers:
            prices, display = self.prices.copy(), self.display.copy()
            prices[product, run], display[product, run] = self.regular[product, run], 0
            had, otherwise = (
                (self.means(x, shown) * self.luck * (x - self.cost)).sum()
                for x, shown in ((self.prices, self.display), (prices, display))
            )
            found[self.items[product], f"{self.dates[run.start]:%Y-%m-%d}"] = had - otherwise
        return found

    def frame(self):
        figures = {"Units": self.units, "Price": self.prices, "Display": self.display.astype(int)}
        return pd.DataFrame(
            {
                "Date": np.tile(self.dates.strftime("%Y-%m-%d"), self.products),
                "Item": np.repeat(self.items, self.periods),
                "Shelf": self.name,
                **{name: x.ravel() for name, x in figures.items()},
                "Unit cost": self.cost.repeat(self.periods),
            }
        )


def table_of(*frames):
    return read_table(pd.concat(frames).to_csv(index=False).encode())


def offer_scores(seeds, **shape):
    """How well the offers of a category for each seed are found and valued. `error` is over that of `own_gain`."""
    made = [Category(seed=seed, name=f"C{seed}", **shape) for seed in seeds]
    truth = pd.Series({key: gain for each in made for key, gain in each.gains().items()})
    table = table_of(*(each.frame() for each in made))
    found = past_promotions(table, **COLUMNS, category="Shelf").frame.set_index(["group", "start"])
    both = found.assign(truth=truth).dropna(subset="truth")
    large = both[both["truth"].abs() >= both["truth"].abs().median()]
    return {
        "found": len(both) / len(truth),
        "invented": 1 - len(both) / len(found),
        "sign": (large["gain"] * large["truth"] > 0).mean(),
        "error": (both["gain"] - both["truth"]).abs().sum() / (both["own_gain"] - both["truth"]).abs().sum(),
        "held": both["truth"].between(both["gain_low"], both["gain_high"]).mean(),
    }

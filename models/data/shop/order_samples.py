"""A made-up grocer's sales and stock, for trying the orders with no file."""

import numpy as np
import pandas as pd

from ..tables.writing import to_csv

# The product, its daily sales and their growth in a year, and then its row of the stock list.
_PRODUCTS = (
    ("Whole milk 1 L", 46, 0.0, "Valley Dairy", 130, 0, 2, 3, 12, 9, 0.72),
    ("Greek yoghurt", 14, 0.9, "Valley Dairy", 22, 0, 2, 3, 6, 14, 0.95),
    ("Fresh cream", 2.5, 0.0, "Valley Dairy", 48, 0, 2, 3, 6, 8, 1.10),
    ("Orange juice", 18, 0.0, "City Wholesale", 600, 0, 4, 7, 8, 90, 1.35),
    ("Ground coffee", 9, 0.4, "City Wholesale", 45, 24, 4, 7, 12, 365, 3.80),
    ("Tomato soup", 20, -0.6, "City Wholesale", 95, 0, 4, 7, 24, 540, 0.64),
    ("Saffron 1 g", 0.2, 0.0, "City Wholesale", 2, 0, 4, 7, 5, 720, 4.50),
)
_HEADINGS = (
    "Supplier", "On hand", "On order", "Lead time (days)", "Review period (days)", "Case size", "Shelf life (days)",
    "Unit cost",
)  # fmt: skip


def sample_shop() -> tuple[bytes, bytes]:
    """Generated CSV files: 40 weeks of daily sales, and a stock list."""
    random, days = np.random.default_rng(3), pd.date_range("2024-01-01", periods=280)
    busy, years = (
        np.array([0.85, 0.8, 0.85, 0.95, 1.25, 1.5, 0.8])[days.day_of_week],
        np.arange(-280, 0) / 365,
    )
    sales = pd.concat(
        pd.DataFrame(
            {
                "Date": days.strftime("%Y-%m-%d"),
                "Product": name,
                "Units sold": random.poisson(random.gamma(30, rate * busy * np.exp(growth * years) / 30)),
            }
        )
        for name, rate, growth, *_ in _PRODUCTS
    )
    stock = pd.DataFrame([(name, *row) for name, _, _, *row in _PRODUCTS], columns=["Product", *_HEADINGS])
    return to_csv(sales), to_csv(stock)

"""Made-up product lists, for trying with no file."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.model import Model
from ...core.ranges import REQUIRED
from ...core.units import TIME
from ...core.wording import significant
from ...product.facts import CURRENT
from ..tables.writing import to_csv

EXAMPLE_NAME = "Made-up example"


def product_template(model: Model) -> pd.DataFrame:
    """The columns that a list must have, filled in for one made-up product.

    Args:
        model: The model that will plan the list.

    >>> from shelflab.models.data import product_template
    >>> list(product_template(MODELS["promotion"]).columns)
    ['product', 'price', 'unit_cost', 'order_cost', 'holding_cost', 'demand_rate']
    """
    inputs = {**model.defaults, **model.examples[0].inputs}
    required = {name: inputs[name] for name, each in model.inputs.items() if each.neutral is REQUIRED}
    return pd.DataFrame([{"product": EXAMPLE_NAME, **required}])


def sample_products(model: Model) -> bytes:
    """A generated CSV list: variations on the model's first example, all run on one plan today.

    Args:
        model: The model that will plan the list.

    >>> from shelflab.models.data import read_table, sample_products
    >>> len(read_table(sample_products(MODELS["promotion"])))
    12
    """
    random, size = np.random.default_rng(12), 12
    inputs = {**model.defaults, **model.examples[0].inputs}
    columns: dict[str, Any] = {"product": [f"Made-up product {i + 1}" for i in range(size)]}
    steady = ("price", "reference_price", *(model.pricing.inputs if model.pricing and model.gain else ()))
    for name, each in model.inputs.items():
        if each.neutral is REQUIRED and name not in steady and each.unit != TIME:
            varied = inputs[name] * random.uniform(0.95 if model.gain else 0.8, 1.15, size)
            columns[name] = [significant(x) for x in varied]
        elif inputs[name] != each.neutral:
            columns[name] = inputs[name]
    # A model that measures its own gain is compared with doing nothing.
    for name, x in () if model.gain else model.solve(**inputs).decisions.items():
        columns[CURRENT + name] = significant(x)
    return to_csv(pd.DataFrame(columns))

"""A sales table as one simple object for each group."""

from types import SimpleNamespace

import pandas as pd

from models.data import sales_table
from models.data.sales.messages import WARNINGS
from tests.data.fits.made_up import table


def built(source, **options):
    return sales_table(table(source) if isinstance(source, pd.DataFrame) else source, **options)


def by_group(sales):
    found = {}
    for at, name in enumerate(sales.names):
        periods = sales.filled([at])
        dates = periods.starts.view("datetime64[s]") if sales.is_dated else None
        about = {
            "dates": dates,
            "period": sales.period,
            "size": len(periods.units),
            "summary": sales.summaries[at],
            "is_reshaped": sales.is_reshaped[at],
            "left_out": sales.left_out(at),
            "warnings": [x for x in sales.account.about(at) if x.code in WARNINGS],
            "remarks": [x for x in sales.account.about(at) if x.code not in WARNINGS],
        }
        found[name or ""] = SimpleNamespace(**vars(periods), **about)
    return found


def groups(source, units="Units", **options):
    return by_group(built(source, units=units, **options))


def one(source, units="Units", **options):
    (group,) = groups(source, units, **options).values()
    return group

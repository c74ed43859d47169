"""What a fit of sales history returns, for one product, store or weekday."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...core.declarations import Array
from ...core.estimate import Backtest, Estimate
from ...core.printing import Printable
from ...core.wording import Wording, count, number, percent
from ..tables.cells import row_list
from ..tables.messages import Message
from .messages import WARNINGS, message

_NOT_CAUSE = (
    "A correlation in past sales is not proof of cause: seasons, competitors or empty shelves may have "
    "changed at the same time. Try a change on a small scale first."
)
CAVEATS = {
    "price": _NOT_CAUSE,
    "demand": "Sales understate demand whenever you sold out, and the past may not repeat.",
    "ads": _NOT_CAUSE,
}
LABELS = {
    "elasticity": "Elasticity",
    "elasticity_se": "Its standard error",
    "lasting_elasticity": "Lasting elasticity",
    "category": "Category",
    "substitution": "Substitution",
    "stockpiling": "Stockpiling",
    "plain_elasticity": "From a plain fit",
    "own_elasticity": "Before shrinkage",
    "ad_elasticity": "Elasticity to advertising",
    "price_elasticity": "Elasticity to price",
    "ads": "Usual advertising",
    "price": "Today's price",
    "demand": "Demand",
    "promo_multiplier": "Lift from promotion",
    "min_price": "Lowest price seen",
    "max_price": "Highest price seen",
    "mean": "Mean demand",
    "recent_mean": "Demand to plan on",
    "sd": "Standard deviation",
    "distribution": "Best distribution",
    "r_squared": "Variation explained",
    "largest_gap": "Largest gap from the data",
}
_CHANGES = {"price": ("a price 10% lower", 0.9, -1), "ads": ("10% more advertising", 1.1, 1)}
Said = tuple[str, Iterable[str], *tuple[Any, ...]]
"""A note's code, the names of its figures, and then their values. A catalogue has too many for a dict each."""


@dataclass(kw_only=True, repr=False)
class Fit(Printable):
    r"""Estimates by name in `figures`, None where the data cannot give one, with 95% `intervals`.

    `warnings`, also called `doubts`, are reasons not to plan on the fit, and `remarks` are other things to know.
    Each is a text that has a `code` and `figures`, and `findings` has them all. `left_out` has row numbers by reason. `estimate` is
    what a model takes, and is None when there is nothing to plan on. `summary` says how the file's rows became
    periods, `period` is their length, such as "week", and `period_days` the calendar days that pass for each, closed
    ones included. If it `is_reshaped`, the periods differ from the rows, and `rows_used` counts periods.
    `sales_mean` and `sales_sd` describe their sales as they were. `unit_cost` and `tax_rate` are the file's latest.
    `backtest` is the test on periods that the fit did not see, if one was made. `allowed_for` names the controls, and
    what else the sales showed: hour, weekday, pay day, season, trend, drift, carry-over, zeros, selling out or
    other prices. `store` is the one among its `labels` that names a store, and `codes` has any product code by its column.

    Demand is in units a period, and prices are money a unit.

    `kind` is "price", "demand" or "ads".

    >>> from shelflab.models.data import fit_demand, read_table
    >>> (fit,) = fit_demand(read_table(b"Sold\n8\n10\n12"), "Sold")
    >>> fit.figures["mean"], fit.doubts
    (10.0, ['Only 3 rows can be used, too few to rely on. Gather 12 or more.'])
    """

    kind: str
    labels: dict[str, str]
    rows_used: int
    left_out: dict[str, list[int]]
    figures: dict[str, Any]
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    estimate: Estimate | None = None
    summary: str = ""
    is_reshaped: bool = False
    period: str | None = None
    period_days: float | None = None
    sales_mean: float = 0
    sales_sd: float = 0
    unit_cost: float | None = None
    tax_rate: float | None = None
    store: str | None = None
    codes: dict[str, str] = field(default_factory=dict)
    backtest: Backtest | None = None
    allowed_for: list[str] = field(default_factory=list)
    _said: list[Said] = field(default_factory=list)
    _position: int = field(default=0, compare=False)
    _points_of: Callable[[int], dict[str, Array]] = field(default=lambda _: {}, compare=False)

    @cached_property
    def points(self) -> dict[str, Array]:
        """The periods used, by column. They are made when asked for, since most of a slow seller's are empty.

        Where the fit allows for the calendar or for controls, `adjusted` has the sales brought to the level now.
        """
        return self._points_of(self._position) if self.rows_used else {}

    @property
    def warnings(self) -> list[Message]:
        return [_written(*said) for said in self._said if said[0] in WARNINGS]

    doubts = warnings

    @property
    def remarks(self) -> list[Message]:
        return [_written(*said) for said in self._said if said[0] not in WARNINGS]

    @property
    def findings(self) -> list[Message]:
        return self.warnings + self.remarks

    @property
    def group(self) -> str | None:
        return " / ".join(self.labels.values()) if self.labels else None

    @property
    def omissions(self) -> list[str]:
        return [
            f"Left out {count(len(rows), 'row')} ({row_list(rows)}): {reason}."
            for reason, rows in self.left_out.items()
        ]

    @property
    def extent(self) -> str:
        """How much was fitted, such as "52 rows", or "154 days" where rows became periods."""
        return count(self.rows_used, (self.period or "period") if self.is_reshaped else "row")

    @property
    def evidence(self) -> str | None:
        """How the backtest went, in words."""
        return self.backtest.sentence(self.period) if self.backtest else None

    @property
    def notes(self) -> list[str]:
        return [*self.warnings, *[self.summary] * self.is_reshaped, *self.remarks, *self.omissions]

    def to_dict(self) -> dict[str, Any]:
        r"""The fit as plain values, ready for JSON.

        >>> from shelflab.models.data import fit_demand, read_table
        >>> (fit,) = fit_demand(read_table(b"Sold\n8\n10\n12"), "Sold")
        >>> fit.to_dict()["rows_used"], fit.to_dict()["doubtful"]
        (3, True)
        """
        return {
            "group": self.group,
            "rows_used": self.rows_used,
            **self.figures,
            "period": self.period,
            "period_days": self.period_days,
            "summary": self.summary,
            "unit_cost": self.unit_cost,
            "intervals": {name: list(ends) for name, ends in self.intervals.items()},
            "allowed_for": self.allowed_for,
            "backtest": self.backtest and dict(vars(self.backtest)),
            "doubtful": bool(self.warnings),
            "warnings": [{"code": note.code, **note.figures} for note in self.warnings],
            "notes": self.notes,
        }

    def _title(self) -> str:
        return f"Fit of {self.kind}{f' for {self.group}' if self.group else ''}, on {self.extent}"

    def _printed(self) -> Mapping[str, Any]:
        return {
            "figures": {name: x for name, x in self.figures.items() if x is not None},
            "intervals": self.intervals,
            "allowed_for": ", ".join(self.allowed_for),
            "evidence": self.evidence,
            "doubts": self.doubts,
            "notes": self.notes[len(self.doubts) :],
        }


def _written(code: str, names: Iterable[str], *values: Any) -> Message:
    return message(code, **dict(zip(names, values, strict=True)))


def headline(fit: Fit, wording: Wording) -> str:
    """What sells, and what a change would do if the sales show that. Empty where there is no estimate."""
    if not fit.estimate:
        return ""
    figures, a_time = fit.figures, wording.fill("{a_time}")
    if fit.kind == "demand":
        mean, sd = (number(fit.estimate.values[name]) for name in ("mean", "sd"))
        return f"It sells about {mean} {a_time}, give or take {sd}."
    price = f" at {wording.price(figures['price'])}" if fit.kind == "price" else ""
    sells = f"It sells about {number(figures['demand'])} {a_time}{price}."
    change, factor, sign = _CHANGES[fit.kind]
    if figures["elasticity"] is None:
        return f"{sells} The price never changed, so these sales cannot show what another price would do."
    if not fit.intervals["elasticity"][0] > 0:
        return f"{sells} These sales do not show that {change} would sell more."
    lift = factor ** (sign * figures["elasticity"]) - 1
    said = f"{sells} {change.capitalize()} would sell about {percent(lift)} more"
    if (figures.get("stockpiling") or 0) < 0.02:
        return f"{said}."
    return f"{said} at first, and {percent(factor ** -figures['lasting_elasticity'] - 1)} more if it stayed."

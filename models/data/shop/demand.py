"""Each row's demand up to the delivery after the next: from its sales, or else from the list's own figures."""

from datetime import date
from operator import or_

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.progress import stretch_of_progress
from ...core.units import UNITS_PER_TIME
from ...core.wording import Wording, percent
from ..fits.stacks import Places
from ..lists.columns import COST
from ..lists.pairing import pair_rows
from ..sales.choices import PERIOD_DAYS
from ..sales.table import SalesTable
from ..tables.cells import quoted
from ..tables.table import Table
from .forecast import History, forecast
from .history import Histories, Replay, replay
from .messages import message
from .stock_list import StockList

_MOST_UNITS, _MOST_AHEAD, _FEW_PERIODS = 1e12, 730, 8


class Demand:
    """`mean` and `variance` are those of the whole span, `before_delivery` is the mean in the lead time, and `rate` that
    in one period. A variance of NaN is unknown. `warnings`, `figures` and `file_warnings` say what is unsure about
    each row. `day` is that of the order, if the sales have dates."""

    def __init__(
        self,
        stock: StockList,
        sales: SalesTable | None,
        on: tuple[str, str] | None,
        plan_for: str | date | None,
    ) -> None:
        v, size = stock.values, len(stock.table)
        self._stock, self._span, self.notes = stock, v["lead_time"] + v["review_period"], list[str]()
        self._spans = np.rint(np.nan_to_num(self._span)).clip(1, _MOST_AHEAD).astype(np.intp)
        self.rate, self.variance = v["demand_rate"].copy(), v["demand_sd"] ** 2 * self._span
        self.mean, self.before_delivery = self.rate * self._span, self.rate * v["lead_time"]
        self._stocks = {"on_hand_lasts": v["on_hand"], "lasts": v["on_hand"] + v["on_order"]}
        self.figures = {name: x / np.maximum(self.rate, 1e-12) for name, x in self._stocks.items()}
        self.figures |= {name: np.zeros(size) for name in ("silent", "largest", "level", "season")}
        self.warnings: dict[str, Mask] = {}
        self.file_warnings, self._means = np.full(size, "", dtype=object), dict[int, Array]()
        self.day: date | None = None
        self._histories = self._joined(sales, on) if sales else None
        if self._histories:
            with stretch_of_progress(0, 0.6):
                self._forecast(self._histories, self._wait(self._histories, plan_for))
        stock.refuse(
            np.isnan(self.mean), "It is not in the sales file. Correct its name, or give its `demand_rate`."
        )
        stock.refuse(
            (self.mean > _MOST_UNITS) | (self.variance > _MOST_UNITS**2), "Its demand is too large to count."
        )

    def sold_by(self, at: int, times: Array) -> Array:
        if at not in self._means:
            return np.asarray(self.rate[at] * times)
        return np.interp(times, np.arange(len(self._means[at]) + 1), np.r_[0, self._means[at].cumsum()])

    def basis(self, at: int, wording: Wording) -> str:
        """What a forecast follows, as sentences that end with a space."""
        if at not in self._means:
            return ""
        change = self.figures["season"][at] - 1
        season = f", and the season {'adds' if change > 0 else 'takes off'} {percent(abs(change))}"
        level = wording.amount(self.figures["level"][at], UNITS_PER_TIME)
        return f"Its recent level is {level}{season * bool(abs(change) >= 0.02)}. "

    def replay(self, periods: int | None) -> Replay | None:
        if periods is not None and periods < 1:
            raise InputError("A backtest needs at least 1 period.", ("backtest",))
        found, levels = None, self._stock.values["service_level"]
        if self._histories and self._means:
            with stretch_of_progress(0.6, 1):
                found = replay(self._histories, np.array(sorted(self._means)), self._spans, levels, periods)
        if self._histories and not found:
            self.notes.append(message("no_replay"))
        return found

    def _joined(self, sales: SalesTable, on: tuple[str, str] | None) -> Histories | None:
        stock, labels = self._stock, pd.DataFrame(map(or_, sales.labels, sales.codes), dtype=object)
        if labels.columns.empty:
            if len(stock.table) > 1:
                raise InputError(
                    "The sales are not split by product. Name their column of products.", ("by",)
                )
            return Histories(sales, np.zeros(1, dtype=np.intp), stock.values["price"])
        try:
            skipped = stock.columns.values(), ()
            keys, theirs, _, notes = pair_rows(stock.table, Table(labels), skipped, on, noun="sales file")
        except InputError as error:
            if on or np.isnan(self.rate).all():
                raise
            self.notes.append(message("sales_not_joined", reason=str(error)))
            return None
        is_twice = (keys.duplicated(keep=False) & keys.isin(theirs) & (keys != "")).to_numpy()
        stock.refuse(
            is_twice,
            "It is in the list more than once, and has one sales history. Add its stock up in one row.",
        )
        places = pd.Series(np.arange(len(keys)), keys.to_numpy())[~keys.duplicated().to_numpy()].drop(
            "", errors="ignore"
        )
        rows = theirs.map(places).fillna(-1).to_numpy(dtype=np.intp)
        self.notes += notes
        if (rows < 0).any():
            missed = [sales.names[at] or "" for at in np.flatnonzero(rows < 0)]
            self.notes.append(message("only_in_sales", products=missed))
        if len(np.unique(rows[rows >= 0])) < (rows >= 0).sum():
            self.notes.append(message("histories_added"))
        return Histories(sales, np.where(sales.sizes > 0, rows, -1), stock.values["price"])

    def _wait(self, histories: Histories, plan_for: str | date | None) -> int:
        """The periods between the end of the sales and the order."""
        if (first := histories.next_day) is None:
            if plan_for:
                raise InputError(
                    "The sales have no dates, so the day of the order cannot be set.", ("plan_for",)
                )
            return 0
        try:
            self.day = day = date.fromisoformat(str(plan_for or histories.open_day(first))[:10])
        except ValueError:
            raise InputError(
                f"{quoted(str(plan_for))} is not a date such as 2025-03-04.", ("plan_for",)
            ) from None
        if not -1 <= (day - first).days <= _MOST_AHEAD:
            raise InputError(
                f"The day of the order must be within two years from {first}, where the sales end.",
                ("plan_for",),
            )
        self.notes.append(message("day_chosen" if plan_for else "first_open_day", day=f"{day:%A} {day}"))
        return max(round((day - first).days / PERIOD_DAYS[histories.period]), 0)

    def _forecast(self, histories: Histories, wait: int) -> None:
        stock, sales, size = self._stock, histories.sales, len(self.mean)
        has_sales = np.isin(np.arange(size), histories.rows)
        stock.refuse(
            has_sales & (self._span > _MOST_AHEAD), f"It looks more than {_MOST_AHEAD} periods ahead."
        )
        if not np.isnan(self.rate[has_sales]).all():
            self.notes.append(message("forecast_replaces"))
        self.warnings = {"own_demand": ~has_sales}
        self.warnings |= {
            code: np.zeros(size, dtype=bool)
            for code in ("short_history", "no_recent_sales", "large_sale", "on_offer")
        }
        for rows, span, history in histories.batches(
            np.flatnonzero(has_sales & (stock.faults == "")), self._spans
        ):
            found, periods = forecast(history, span, span + 1, wait), np.arange(span + 1)
            self.mean[rows], self.before_delivery[rows] = (
                np.vecdot(found.means, (x[rows, None] - periods).clip(0, 1))
                for x in (self._span, stock.values["lead_time"])
            )
            self.variance[rows], self.rate[rows] = (
                self.mean[rows] * found.dispersion,
                found.level * found.season,
            )
            self.figures["level"][rows], self.figures["season"][rows] = found.level, found.season
            earlier = found.means.cumsum(axis=1) - found.means
            for name, x in self._stocks.items():
                self.figures[name][rows] = (
                    ((x[rows, None] - earlier) / (found.means + 1e-12)).clip(0, 1).sum(axis=1)
                )
            self._means.update(zip(rows.tolist(), found.means, strict=True))
            self._check(rows, history)
        costs, paired = stock.values[COST], np.flatnonzero(histories.rows >= 0)
        costs[histories.rows[paired]] = np.where(
            np.isnan(own := costs[histories.rows[paired]]), sales.unit_cost[paired], own
        )
        account = sales.account
        self.file_warnings[has_sales] = " ".join(
            [*(question.text for question in account.questions), *account.warnings]
        )
        for group, texts in account.own_warnings.items():
            if (row := histories.rows[group]) >= 0:
                # Whether a row's sales have stopped is judged once, in `_check`, on all its stores together.
                repeats = [
                    "no_recent_rows",
                    *["no_recent_sales"] * bool(self.warnings["no_recent_sales"][row]),
                ]
                others = [text for text in texts if text.code not in repeats]
                self.file_warnings[row] = " ".join([self.file_warnings[row], *others]).strip()

    def _check(self, rows: Places, history: History) -> None:
        ordered, warnings = np.sort(np.pad(history.units, [(0, 0), (1, 0)]), axis=1), self.warnings
        silent, is_regular = (
            history.known[:, ::-1].argmax(axis=1),
            np.isnan(self._stock.values["price"][rows]),
        )
        self.figures["silent"][rows], self.figures["largest"][rows] = silent, ordered[:, -1]
        warnings["short_history"][rows] = (history.known.sum(axis=1) < _FEW_PERIODS) | (ordered[:, -1] == 0)
        warnings["no_recent_sales"][rows] = silent >= (7 if history.period == "day" else 2)
        is_large = ordered[:, -1] > 8 * np.maximum(ordered[:, -2], 5)
        warnings["large_sale"][rows] = is_large & ~warnings["short_history"][rows]
        warnings["on_offer"][rows] = is_regular & (history.regressors[:, 0, -1] < np.log(0.95))

"""The steps that the price and ads fits share, from a sales table to each product's curve and its evidence."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...core.declarations import Array, Mask
from ...core.progress import report_progress, stretch_of_progress
from ..sales.choices import PERIOD_DAYS
from ..sales.table import SalesTable
from ..tables.cells import quoted
from .backtest import Forecast, earlier_stacks, forecast, held_out, periods_apart, record_backtests
from .censoring import can_impute
from .diagnostics import check_collinearity, check_residuals, check_selling_out, note_calendar
from .fit import Fit
from .regression import LEAST_SPARE_ROWS, Slopes, are_collinear, residuals_on
from .regressors import RETENTION, adstock, control_columns, with_carry_over
from .response import Curves, Options, respond, with_censored_demand, with_shared_slopes
from .results import TABLE_SHARE, Method, Results, Say
from .shrinkage import LEAST_PRODUCTS, shrunk
from .stacks import (
    Places,
    Stack,
    batches,
    combined,
    concatenated,
    diagonals,
    inner,
    inverted,
    stack_of,
    unused_keys,
)
from .unseen_prices import with_guessed_prices

_SHARED_BIAS = 0.5


def _say_nothing(*_: object, **__: object) -> None:
    """For a stack that is not the one reported on."""


class ElasticityFit(ABC):
    """The elasticity is `sign` times the first slope, and `names` has a word for each regressor."""

    kind: str
    figures: tuple[str, ...]
    sign: int
    names: list[str]
    unmeasured: str
    """The code for a first regressor that does not vary where something sold."""
    collinear: str
    """The code for regressors that always change together."""
    progress = TABLE_SHARE
    """How far the work is when `fits` begins."""

    def __init__(self, sales: SalesTable, method: Method, other: str) -> None:
        """`other` is the column of prices or of ads that may be fitted too. In a dated file it need not be named."""
        self.sales, self.method, self.other, values = sales, method, other, getattr(sales.stored, other)
        is_found = values is not None and sales.calendar is not None
        stored = sales.stored
        lacks_price = (
            other == "price" and stored.is_priced is not None and stored.units[~stored.is_priced].any()
        )
        self.has_other = other in sales.named or (is_found and not (lacks_price or np.isnan(values).any()))
        self.is_unusable = is_found and not self.has_other
        self.apart: int | None = periods_apart(sales, method)
        self.controls = list(dict.fromkeys(sales.other_columns[key] for key in sales.controls))

    @abstractmethod
    def with_regressors(self, stack: Stack, say: Say) -> Stack: ...

    @abstractmethod
    def is_measurable(self, stack: Stack) -> Mask:
        """Whether the first regressor varies enough, where something sold."""

    @abstractmethod
    def describe_sales(self, results: Results, stack: Stack) -> None:
        """Give the figures and notes that need no fit."""

    @abstractmethod
    def check_elasticity(self, say: Say, slopes: Slopes, where: Mask, is_own: Mask) -> Mask:
        """Warn of an elasticity that is no basis for a plan, and return where that was done."""

    @abstractmethod
    def hand_over(self, results: Results, curves: Curves) -> None:
        """Give the figures at today's price and ads, and the estimates."""

    def fits(self) -> list[Fit]:
        sales, method, results = self.sales, self.method, Results(self.sales, self.kind, self.figures)
        options = replace(self._options(), will_shrink=method.borrow and not method.shared_slope)
        before, start = replace(options, day=None), 0.8 if method.shared_slope else self.progress
        if method.shared_slope:
            with stretch_of_progress(self.progress, start):
                options = with_shared_slopes(lambda: self._imputed_stacks(is_test=False), options)
                if method.backtest and options.shared:
                    before = with_shared_slopes(lambda: self._imputed_stacks(is_test=True), before)
        parts: list[Curves] = []
        tests: list[tuple[Forecast, Curves]] = []
        with stretch_of_progress(start, 0.95):
            for groups in batches(sales, self.apart):
                if not (stack := self._stack(groups, results)):
                    continue
                results.count_periods(stack)
                self.describe_sales(results, stack)
                check_selling_out(results.sayer(stack.groups), stack)
                if stack := self._fittable(stack, options, results.sayer(stack.groups)):
                    parts.append(self._fit(results, stack, options))
                    tests += self._tests(stack, before) if method.backtest else ()
        results.sayer(np.arange(len(sales)))("no_sales", results.rows_used == 0)
        if parts:
            curves = concatenated(parts)
            slopes = self._elasticities(results, curves, options)
            self._record(results, curves.groups, tests, before)
            self.hand_over(results, replace(curves, slopes=slopes))
        report_progress(0.97)
        return results.fits(self._points)

    def _options(self) -> Options:
        ads = self.names.index("advertising") if "advertising" in self.names else None
        return Options(self.method.day(self.sales), ads, pay_days=self.sales.is_dated)

    def _stack(self, groups: Places, results: Results | None = None) -> Stack:
        """These groups' periods that can be used, with their regressors. What is left out is told in `results`."""
        stack = stack_of(self.sales, groups, ["weekdays", *["starts"] * (self.apart is not None)], self.apart)
        ads = stack.ads if "advertising" in self.names else None
        stack = replace(stack, controls=control_columns(stack, stack.controls), ads=ads)
        if "price" in self.names and stack.price is not None and stack.is_priced is not None:
            stack = stack.only(~np.isnan(stack.price) & (stack.is_priced | (stack.units == 0)))
        if self.sales.plain:
            zeros = ((stack.units < 1e-15) & stack.used).sum(axis=1)
            if results:
                sold = stack.sizes - zeros
                results.sayer(stack.groups)("zeros_left_out", (sold > 0) & (sold < 5 * zeros), rows=zeros)
            stack = self._without(stack, stack.units < 1e-15, "units", results)
        if stack.ads is not None and (stack := stack.only(~np.isnan(stack.ads))):
            stack = replace(stack, adstock=adstock(stack))
            if self.kind == "ads" and stack.ads is not None:
                stack = self._without(stack, stack.ads < 1e-15, "ads", results)
        return stack and self.with_regressors(stack, results.sayer(stack.groups) if results else _say_nothing)

    def _without(self, stack: Stack, zeros: Mask, role: str, results: Results | None) -> Stack:
        if results:
            listed = zeros & stack.used & (stack.rows > 0)
            reason = f"{quoted(self.sales.columns[role])} is zero, which a fit of per cent changes cannot use"
            for at in np.flatnonzero(listed.any(axis=1)):
                results.left_out[stack.groups[at]][reason] = stack.rows[at, listed[at]].tolist()
        return stack.only(~zeros)

    def _fittable(self, stack: Stack, options: Options, say: Say = _say_nothing) -> Stack:
        """The products that can be fitted. The others are told why not."""
        left = stack.selling > 0
        say("no_sales", ~left)
        if options.shared is not None:
            return stack.take(left)
        controls = (np.ptp(stack.controls, axis=2) > 0).sum(axis=1)
        least = 1 + np.maximum(stack.varies.sum(axis=1), 1) + controls + LEAST_SPARE_ROWS
        centred, is_short = stack.centred_regressors, stack.selling < least
        obstacles = {
            "too_few_sales": is_short & (stack.selling < stack.sizes),
            "too_few_rows": is_short,
            self.unmeasured: ~self.is_measurable(stack),
            self.collinear: are_collinear(inner(centred, centred)),
        }
        for code, where in obstacles.items():
            say(code, left & where, rows=stack.selling, least=least)
            left = left & ~where
        if controls.any():
            terms = np.concatenate([stack.weights[:, None], stack.controls], axis=1)
            rest = residuals_on(terms, stack.weights, centred[:, :1])[:, 0]
            is_fixed = stack.sd(rest) ** 2 < 0.001 * stack.sd(centred[:, 0]) ** 2
            say("fixed_by_controls", left & is_fixed, regressor=self.names[0], columns=self.controls)
            left = left & ~is_fixed
        return stack.take(left)

    def _imputed(self, stack: Stack) -> Stack:
        """The stack with the prices that were not seen, and the demand that was not met, less its offsets."""
        if "price" in self.names:
            promo = self.names.index("promotion") if "promotion" in self.names else None
            stack = with_guessed_prices(stack, self.names.index("price"), promo)
        return with_censored_demand(stack).without_offsets()

    def _imputed_stacks(self, *, is_test: bool) -> Iterator[Stack]:
        for groups in batches(self.sales, self.apart):
            if (stack := self._stack(groups)) and (stack := stack.take(stack.selling > 0)):
                for each in earlier_stacks(stack, self.sales.period, self.method) if is_test else [stack]:
                    yield self._imputed(replace(each, unused=each.unused[:, :0]))

    def _fit(self, results: Results, sold: Stack, options: Options) -> Curves:
        say, groups, sales = results.sayer(sold.groups), sold.groups, self.sales
        stack = self._imputed(sold)
        response = respond(stack, options)
        curves = response.curves
        check_residuals(say, stack, response)
        parts = curves.calendars.parts | dict.fromkeys(self.controls, np.ones(len(stack), dtype=bool))
        parts |= {
            "carry-over": curves.carry_over > 0,
            "zeros": stack.selling < stack.sizes,
            "selling out": can_impute(sold),
            "other prices": np.full(len(stack), sold.offsets is not None),
        }
        results.allow_for(groups, parts)
        if options.shared is None:
            is_adjusted = np.any(list(parts.values()), axis=0)
            results.give("plain_elasticity", groups, is_adjusted, self.sign * _plain_slopes(sold))
        if sales.counter and sales.period and options.shared is None and (stack.selling >= 20).any():
            # Rows that a column only numbers are fitted as they are, so time may take the regressor's credit.
            days = np.maximum(stack.used.cumsum(axis=1) - 1, 0) * float(PERIOD_DAYS[sales.period])
            timed = respond(replace(stack, days=days), Options()).curves.slopes.values[:, 0]
            slopes = curves.slopes
            margin = np.maximum(slopes.critical * slopes.errors[:, 0], 0.15 * np.abs(slopes.values[:, 0]))
            moves = (np.abs(timed - slopes.values[:, 0]) > margin) & (stack.selling >= 20)
            say("omitted_calendar", moves, elasticity=self.sign * timed, column=sales.counter)
        return curves

    def _tests(self, stack: Stack, options: Options) -> Iterator[tuple[Forecast, Curves]]:
        """A backtest needs the first regressor to vary in the earlier periods, unless it never does."""
        for earlier in earlier_stacks(stack, self.sales.period, self.method):
            assert earlier.held_out is not None
            is_steady = (earlier.regressors[:, 0, -1:] == earlier.held_out.regressors[:, 0]).all(axis=1)
            earlier = earlier.take(earlier.varies[:, 0] | is_steady | (options.shared is not None))
            if earlier and (earlier := self._fittable(earlier, options)):
                response = respond(self._imputed(earlier), options)
                if options.ads is not None:
                    earlier = with_carry_over(earlier, options.ads, response.curves.carry_over)
                yield forecast(earlier, response), response.curves

    def _record(
        self, results: Results, groups: Places, tests: list[tuple[Forecast, Curves]], options: Options
    ) -> None:
        untested = np.full(len(groups), bool(self.method.backtest))
        if tests:
            curves, done = concatenated([curves for _, curves in tests]), 0
            slopes = _final_slopes(curves, options)[0].values
            for each, _ in tests:
                record_backtests(results, each, slopes[done : (done := done + len(each.groups))])
            untested = ~np.isin(groups, curves.groups)
        periods = held_out(results.rows_used[groups], self.sales.period, self.method)
        results.sayer(groups)("too_short_to_test", untested, periods=periods)

    def _elasticities(self, results: Results, curves: Curves, options: Options) -> Slopes:
        """Give the elasticities, say how they came about, and return the final slopes.

        Every check is of a product's own sales, so that shrinkage hides nothing.
        """
        groups, own, sales, say = curves.groups, curves.slopes, self.sales, results.sayer(curves.groups)
        (slopes, is_shrunk), known = _final_slopes(curves, options), own.known[:, 0]
        elasticity, alone = (self.sign * x.values[:, 0] + 0.0 for x in (slopes, own))
        results.give("elasticity", groups, known, elasticity, slopes.interval(0, self.sign))
        results.give("elasticity_se", groups, known, slopes.errors[:, 0])
        results.give("r_squared", groups, known, slopes.r_squared)
        results.give("own_elasticity", groups, is_shrunk, alone)
        plain = results.figures["plain_elasticity"][groups]
        allowed = np.isin(groups, list(results.allowed_for))
        differs = np.abs(plain - alone) > 0.02 * np.abs(alone)

        def parts(at: int) -> list[str]:
            return results.allowed_for[groups[at]]

        say("allowed_for", allowed & ~differs, parts=parts)
        say("allowed_for_beside_plain", differs, parts=parts, plain=plain)
        say("shrunk", is_shrunk, own=alone, elasticity=elasticity)
        say("carry_over", curves.carry_over > 0, retention=RETENTION[curves.carry_over])
        if options.shared is None:
            check_collinearity(say, curves, self.names)
            is_unclear = curves.seen_share < np.where(own.interval(0, self.sign)[:, 0] > 0, 0.25, 0.6)
            say("mostly_unseen_prices", is_unclear)
            say("unseen_prices", ~is_unclear & (curves.seen_share < 0.9))
        columns = np.array([*(sales.other_columns[key] for key in unused_keys(sales)), ""], dtype=object)
        figures = {"column": columns[curves.omitted], "elasticity": self.sign * curves.omitted_slope}
        say("omitted_column", curves.omitted >= 0, regressor=self.names[0], **figures)
        warned = self.check_elasticity(say, own, known, is_shrunk)
        self.check_elasticity(say, slopes, is_shrunk & ~warned, np.zeros_like(known))
        results.warn_of_few_rows(groups)
        note_calendar(results, groups, curves.calendars, self.method)
        role = "ads" if self.other == "ads" else "prices"
        say("unusable_column", self.is_unusable, column=sales.columns.get(self.other), role=role)
        return slopes

    def _points(self, group: int) -> dict[str, Array]:
        stack, options = self._stack(np.array([group])), self._options()
        columns = {"row": stack.rows} | {x: getattr(stack, x) for x in ("units", "price", "promo", "ads")}
        times = stack.weights.astype(int).ravel()
        points = {name: x.ravel().repeat(times).astype(float) for name, x in columns.items() if x is not None}
        if stack and self._fittable(stack, options):
            imputed = replace(self._imputed(stack), guess_errors=None)
            response = respond(imputed, options)
            curves, fitted = response.curves, np.maximum(response.means.fitted, 1e-100)
            if self.controls or any(map(np.any, (curves.calendars.active, curves.carry_over, stack.offset))):
                effect = combined(curves.slopes.values, imputed.regressors - curves.level.centre[..., None])
                now = np.exp(np.minimum(curves.level.value + effect, 300))
                points["adjusted"] = (stack.without_offsets().units * now / fitted)[stack.used]
        return points


def _final_slopes(curves: Curves, options: Options) -> tuple[Slopes, Mask]:
    """The slopes after any shrinkage, and whose first was shrunk. One collinear with the calendar takes no part."""
    takes_part = ~np.asarray(curves.calendars.collinear.any(axis=1)) & options.will_shrink
    is_shrunk = takes_part & curves.slopes.known[:, 0]
    slopes = shrunk(curves.slopes, curves.gaps, takes_part)
    if options.will_shrink:
        # The correction for unseen prices has a small bias, which similar products share and cannot average out.
        bias = _SHARED_BIAS * np.maximum(1 - curves.seen_share, 0) * is_shrunk
        slopes = replace(
            slopes, covariance=slopes.covariance + bias[:, None, None] ** 2 * curves.slopes.covariance
        )
    return slopes, is_shrunk & (is_shrunk.sum() >= LEAST_PRODUCTS)


def _plain_slopes(stack: Stack) -> Array:
    """By least squares on the logarithms of the periods with sales, and nothing else."""
    sold = (stack.units > 0)[:, None] * 1.0
    means = np.vecdot(stack.regressors, sold) / stack.selling[:, None]
    centred = (stack.regressors - means[..., None]) * sold
    gram, logs = inner(centred, centred), np.log(stack.units[:, None] + (1 - sold))
    known = diagonals(gram) > 1e-16
    diagonals(gram)[:] *= 1 + 1e-12
    return np.where(known[:, 0], np.vecdot(inverted(gram, known)[:, 0], np.vecdot(centred, logs)), np.nan)

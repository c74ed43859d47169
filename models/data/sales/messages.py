"""All that the sales table can say, by code. A warning or a question is a reason not to plan on a fit."""

from functools import partial

from ..tables.messages import message_from

_DIFFER = "Things that differ were added up: {}. Split by {{column:quoted}} too."
_ZEROS = "The demand includes {periods:{noun}} with zero sales."
UNREAD_DATES = (
    "{column:quoted} looks like dates, but {example:quoted} cannot be read as one. Write dates with their year, as "
    "in 2025-03-04."
)

WARNINGS = {
    # Questions.
    "unknown_kind": "Are all these lines sales? {column:quoted} has {shares}, and all were counted.",
    "unknown_product": "Which column names the product? It may be {column:quoted} or {others:some}.",
    "unknown_units": "Which column holds the units sold? It may be one of {columns:some}.",
    "unread_dates": f"{UNREAD_DATES} Is each row a whole period?",
    "rows_repeat": "Values of {column:quoted} repeat, so a row may be a single sale, or one of several stores, and "
    "not a whole period. Name the column of dates, or split the rows further.",
    "files_disagree": "The files give different sales for the same periods, and only one was counted. Are they of "
    "different stores?",
    # Columns.
    "logarithms": "{column:quoted} seems to hold logarithms. A fit needs the plain figures.",
    "units_are_money": "{column:quoted} seems to hold money, not units sold. That makes the elasticity too low by 1.",
    "price_is_total": "{column:quoted} rises in step with the units, like a line's total. If it is one, give it as "
    "takings.",
    "price_not_paid": "{column:quoted} shows that many lines paid less than {price:quoted}. Give it as takings, so "
    "that the price paid is used.",
    "unclear_discount": "{column:quoted} was not taken off the price, since {example:n} could be {example:n}% or "
    "{example:%}. Write its cells with %.",
    "running_total": "{column:quoted} rises and hardly ever falls, like a running total. A fit needs the units of each "
    "period by itself.",
    "empty_column": "The column {column:quoted} is empty, so it splits nothing.",
    "unreadable_rows": "{unread:,} of {rows:,} rows cannot be read, so the rest may mislead. Fix them.",
    # Mixed groups.
    "nameless": "These rows have nothing under {column:quoted}, so they may be of several products. Fill it in.",
    "mixed_currencies": _DIFFER.format("{price:quoted} is written in several currencies"),
    "mixed_variants": _DIFFER.format("the values of {column:quoted} differ in price or in unit"),
    "mixed_groups": "Several products or stores seem to be added up: {column:quoted} has {values:,} values in these "
    "rows, and differences between them distort a fit. Fit each one by itself.",
    "duplicates": "The date and units of {rows:row} are those of another, and both were counted. Remove any that "
    "were exported twice.",
    "bulk_prices": "On the same day, larger orders pay a lower price. That is a bulk discount, or trade customers, "
    "and it makes the elasticity too high. Filter the lines to one kind of customer.",
    # Periods.
    "files_undated": "The files have no dates, so any periods that they share are counted twice.",
    "hourly": "Each period is one hour, so the figures are for an hour, not a day. To plan by the day, ask for that "
    "period.",
    "numbers_skipped": "Many numbers of {column:quoted} have no row, and were skipped. If nothing sold then, demand "
    "is overstated: name that column as the date, and they count as zero.",
    "no_recent_rows": "There is no row in the file's last {periods:{unit}} of trading, so it may no longer be sold. "
    "The fit is of the time when it was.",
    "no_recent_sales": "Nothing sold in the last {periods:{unit}}, so it may no longer be sold.",
    "many_gaps": "{gaps:{unit}} with no row were left out, and {used:,} used. If it was on sale then, mean sales are "
    "{with_gaps:n}, not {mean:n}. Say whether gaps are zero or to be skipped.",
}

REMARKS = {
    "orders_filled": "Only an order's first line gives {columns:some}, so its other lines take the same.",
    "day_ends": "The trading day ends at {time}, so sales after midnight count for the day before.",
    "date_order": "The dates were read {order}, which alone spaces them evenly.",
    "last_row_price": "{question} Until then, the last price is that of the last row.",
    "no_periods": "These columns were left out as no periods: {columns:some}.",
    "takings_as_units": "No column of units was found, so {column:quoted} stands for them.",
    "words_as_yes": "In {column:quoted}, these all count as {meaning}: {words:some}.",
    "no_price": "{column:quoted} gives no price in {rows:rows}, so only the units count there.",
    "price_paid": "The price paid is {takings:quoted} over the units, since it is often less than {price:quoted}.",
    "cost_of_row": "{column:quoted} is the cost of a whole row, so it was divided by the units.",
    "pieces": "Units are pieces: each pack counts as the number in {column:quoted}.",
    "variants": "The values of {column:quoted} differ in price or in unit, so each has its own rows.",
    "currencies": "No currency is converted. Each row's money is in its own, whichever sign is shown.",
    "respelt": "These were taken as the same: {names:pairs}.",
    "renamed": "Names with the same {column:quoted} were taken as one product: {names:pairs}.",
    "maybe_renamed": "{column:quoted} shows {names:pairs}. Split by that column to fit them as one product.",
    "added_up": "Sales are added up over the {values:,} values of {column:quoted}.",
    "dates_repeat": "Dates repeat, so the rows may be of several products or stores. They were added up.",
    "stock_ran_out": "A period in which {column:quoted} ran out is taken as sold out.",
    "unfinished": "The last {unit} sold {units:n}, far less than any just before it. If it was unfinished, filter it "
    "out.",
    "zeros_counted": f"{_ZEROS} Filter out any on which you were closed or had no stock.",
    "zeros_when_closed": f"{_ZEROS} To leave out {{rows:row}} on which you seem to have been closed, use the filter "
    "{condition:quoted}.",
}

message = partial(message_from, WARNINGS | REMARKS)

"""All that is said about a list, its rows or its cost list, by code. A name in backticks is an input's."""

from functools import partial

from ..tables.messages import message_from

_NOTES = {
    # Columns.
    "computed_left_out": "Left out, since plans go under such names: {columns:some}.",
    "taken_as": "The column {column:quoted} is taken as `{name}`.",
    "usual_answer": "`{name}` is taken as {value:n}, since no column gives it.",
    "near_miss": "Not used: {columns:some}. Did you mean `{name}`?",
    "other_model": "This model does not use {columns:some}.",
    "column_wins": "`{name}` has a column, which is used in place of the value given.",
    "fills_empty": "The value of `{name}` for all rows is used only where {columns:some} is empty.",
    "empty_cells": "{column:quoted} is empty, so it is taken as {value}.",
    "listed_twice": "Listed more than once, and each row counts in the totals: {products}.",
    "saved_for_other_model": "This workbook was planned with the model {model}, so only its units are used here.",
    "endings_need_range": "Endings apply to a new price. Give `min_price` and `max_price` to ask for one.",
    "unused_columns": "Not used: {columns:some}.",
    # Rows.
    "example_row": "This is the template's example, so it is not in the totals. Delete the row, or rename it.",
    "price_stays": "The price stays, because nothing says how demand responds to it.",
    "stock_unknown": "Its stock on hand is empty, so today's order is not known.",
    "negative_stock": "The stock on hand is {counted:n}, which is taken as 0. Count it again.",
    "enough_stock": "Order nothing now: you have {units:n} on hand and on order.",
    "no_budget": "It gets no budget.",
    "no_budget_yet": "It gets no budget until it is checked.",
    "not_run": "Not run: it would pay, but others make better use of the budget and slots.",
    "nothing_spoils": "A product with no shelf life is taken to keep for ever, so give fresh goods one.",
    "no_stock_column": "Place each order when stock runs low. With a column of stock on hand, the list says what to "
    "order now.",
    # Units.
    "bare_times": "The unit of time is the {unit} for {names:all}.",
    "cost_of_case": "{column:quoted} is above the prices, so it is taken as the cost of a case.",
    "from_cases": "{column:quoted} is converted from cases to units.",
    "no_case_size": "{column:quoted} is by the case. With no case size, a case counts as one unit.",
    "no_tax_rate": "{column:quoted} includes sales tax, which is taken as 0. Give `tax_rate`.",
    "tax_removed": "The tax is taken off {column:quoted}.",
    "tax_added": "Shelf prices include tax, so it is added to {column:quoted}.",
    "own_time_unit": "{column:quoted} says that figures are by the {unit}, so all are taken to be, and not by the "
    "{stated}. No rate is converted.",
    "length_converted": "{column:quoted} is converted to {unit}s, the list's time unit.",
    "counts_closed_days": "{column:quoted} counts closed {unit}s too.",
    # Cost lists.
    "cost_file": "Cost list: {note}",
    "paired": "The {file}'s {theirs:quoted} is paired with {ours:quoted}.",
    "respelt": "Taken as the same: {names:pairs}.",
    "not_in_costs": "Not in the cost list: {products:some}.",
    "only_in_costs": "Only in the cost list: {products:some}.",
    "twice_in_costs": "In the cost list twice with different figures, so neither is used: {products:some}.",
    "too_many_cells": "Not used, as the cost list's row has more cells than its header: {products:some}.",
    "less_discounts": "Each cost is {column:quoted} less {discounts:some}.",
    "net_price": "Each cost is the net price, {column:quoted}.",
    "latest_cost": "Where a product has several costs, the latest by {column:quoted} is used.",
    "latest_year": "Each cost is that of the latest year that has begun, {column:quoted}.",
    "several_costs": "No cost is taken from the cost list, since it could be any of {columns:some}. Name one "
    "`unit_cost`.",
    "quantity_breaks": "The quantity breaks of {column:quoted} are taken as bulk discounts, counted in {unit}.",
    "too_many_breaks": "Only the first {most} discounts of a product are used.",
    "list_has_its_own": "The cost list's {column:quoted} is not used: the list has its own.",
    "costs_taken_as": "The cost list's {column:quoted} is taken as `{name}`.",
    "costs_replaced": "The cost list replaces the cost of {products:product}.",
    "typed_replaced": "The cost list replaces the `{name}` that you typed for {products:product}.",
    "typed_replaces": "What you typed replaces {column:quoted} for {products:product}.",
}
message = partial(message_from, _NOTES)

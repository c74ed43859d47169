"""What the Sales page lets a user change about a file. All that they leave alone is guessed."""

from itertools import count
from typing import Any

import streamlit as st

from models.data import SalesTable, Table
from models.data.fits.categories import ALL, Category
from models.data.sales.choices import as_list
from models.data.sales.columns import is_named_like, label_codes
from models.data.sales.periods import WEEKDAY

from ..widgets.text import plain
from .fit_result import ask_price_basis, price_basis, typed_prices
from .shop_state import ShopState, column_options

Options = dict[str, Any]

KINDS = {
    "price": "How sales respond to price",
    "demand": "How much demand varies",
    "ads": "How sales answer advertising",
}
_LAYOUTS = {
    "column": "In one column",
    "count": "One unit on each line",
    "products": "In a column for each product",
    "across": "In a column for each period",
}
_PERIODS = {None: "As in the file", "hour": "Hours", "day": "Days", "week": "Weeks", "month": "Months"}
_GAPS = {
    None: "Sold nothing, unless closed or missing",
    "zero": "Always sold nothing",
    "skip": "Is always left out",
}
_DAY_ENDS = {None: "As the sales show", "00:00": "Midnight"} | {
    f"{x:02}:00": f"{x:02}:00" for x in range(1, 13)
}
_MOST_FILTERS = 5
_SIGNS = {"=": "is", "!=": "is not", ">=": "is at least", "<=": "is at most"}
# By role: the choice's name, and its label.
_ROLES = {
    "promo": ("promo", "Promotion"),
    "ads": ("ads", "Advertising"),
    "cost": ("cost-column", "Unit cost"),
    "sold_out": ("sold_out-column", "Sold out"),
    "category": ("category-column", "Category"),
}
_SPLITS = {"by": "Product, store or weekday", "by-2": "And by", "by-3": "Then by"}
MARKS = {"sold": False, "left out": True, "subtracted": "subtracted"}
"""How the choice `marked-COLUMN-VALUE` stores what a kind of line counts as."""
_ARGUMENTS = {False: ("keep", "="), True: ("where", "!="), "subtracted": ("returns", "=")}


def changes(state: ShopState, table: Table, guessed: SalesTable | None) -> Options:
    """The arguments of `sales_table` that the user has chosen. `guessed` is the table without them."""
    choices, given = state.choices, _units(state, table, guessed)
    for role, (name, _) in _ROLES.items():
        name = name if name in choices else f"{role}-column"
        if name in choices and choices[name] in (None, *table.columns):
            given[role] = choices[name] or ""
    column = choices.get("price", guessed and guessed.columns.get("price"))
    if column in (None, *table.columns) and {"price", f"takings-{column}"} & choices.keys():
        given["revenue" if column and _is_takings(state, column, guessed) else "price"] = column or ""
    # A question that was answered with "Go on" has left its `keep`.
    columns = guessed.account.columns if guessed else table.columns
    keep = [keep for column, keep in choices.get("confirmed", {}).items() if column in columns]
    given |= {"where": _filters(state, table), "returns": [], "keep": keep}
    if _SPLITS.keys() & choices.keys():
        given["by"] = _by(state, table, guessed) or ""
        # A column that the guess split by as a variant must not split again once it is removed.
        named = as_list(guessed.choices.get("by") if guessed else None)
        keep += [column for column in _guessed_by(table, guessed) if column not in (*given["by"], *named)]
    _add_marks(state, table, guessed, given)
    given["control"] = [column for column in choices.get("control", ()) if column in table.columns]
    if choices.get("date") in table.columns and not given.get("across"):
        given["date"] = choices["date"]
    if choices.get("plain") and _layout(state, guessed) != "count":
        given["plain"] = True
    else:
        given |= {name: choices[name] for name in ("period", "gaps", "day_ends") if choices.get(name)}
    return {name: value for name, value in given.items() if value != []}


def _layout(state: ShopState, sales: SalesTable | None) -> str:
    chosen = sales.choices if sales else {}
    found = "across" if chosen.get("across") else "count" if chosen.get("count") else "column"
    return str(state.choices.get("layout", "products" if len(as_list(chosen.get("units"))) > 1 else found))


def _span(sales: SalesTable | None) -> list[str | None]:
    used = sales.account.columns_by_role()["units"] if sales and sales.choices.get("across") else [None]
    return [used[0], used[-1]]


def _units(state: ShopState, table: Table, guessed: SalesTable | None) -> Options:
    choices, layout = state.choices, _layout(state, guessed)
    if not {"layout", "units", "products", "first", "last"} & choices.keys():
        return {}
    found = as_list(guessed.choices.get("units")) if guessed else []
    if layout == "across":
        span = [choices.get(end, x) for end, x in zip(("first", "last"), _span(guessed), strict=True)]
        return {"across": ":".join(map(str, span)) if all(span) else ""}
    one = choices.get("units", next(iter(found), None))
    units = choices.get("products", found) if layout == "products" else [one]
    return {"count": True} if layout == "count" else {"units": [x for x in units if x in table.columns] or ""}


def lacks_units(given: Options) -> bool:
    return "" in (given.get("units"), given.get("across"))


def _is_takings(state: ShopState, column: str, guessed: SalesTable | None) -> bool:
    is_total = is_named_like(column, "takings", "line total", "sales") and not is_named_like(column, "price")
    roles = {name: role for role in ("price", "takings") if guessed and (name := guessed.columns.get(role))}
    return bool(
        state.choices.get(f"takings-{column}", roles[column] == "takings" if column in roles else is_total)
    )


def _guessed_by(table: Table, guessed: SalesTable | None) -> list[str]:
    return [column for column in guessed.labels[0] if column in table.columns] if guessed else []


def _by(state: ShopState, table: Table, guessed: SalesTable | None) -> list[str]:
    by: list[str] = []
    likely = _guessed_by(table, guessed)
    for name in _SPLITS:
        default = likely[len(by)] if likely[: len(by)] == by and len(likely) > len(by) else None
        if (column := state.choices.get(name, default)) not in (*table.columns, WEEKDAY) or column in by:
            break
        by.append(column)
    return by


def _add_marks(state: ShopState, table: Table, guessed: SalesTable | None, given: Options) -> None:
    found = {(x.column, x.value): MARKS[x.counted] for x in guessed.account.kinds} if guessed else {}
    for column in guessed.account.columns if guessed else table.columns:
        start = f"marked-{column}-"
        for value, mark in [
            (x.removeprefix(start), y) for x, y in state.choices.items() if x.startswith(start)
        ]:
            is_in_file = column in table.columns and value in label_codes(table, column)[1]
            if mark != found.get((column, value), None if is_in_file else mark):
                name, sign = _ARGUMENTS[mark]
                given[name].append(f"{column}{sign}{value}")


def _filters(state: ShopState, table: Table) -> list[str]:
    choices = state.choices
    return [
        f"{column}{choices.get(f'sign-{i}', '=')}{value}"
        for i in range(_MOST_FILTERS)
        if (column := choices.get(f"filter-{i}")) in (*table.columns, WEEKDAY)
        and (value := choices.get(f"value-{i}", "")).strip()
    ]


def ask_periods(state: ShopState, table: Table, sales: SalesTable | None) -> None:
    """How the rows become periods."""
    layout = _layout(state, sales)
    if layout != "across":
        state.pick("date", "Date", column_options(table.columns, "(found from the file)"))
    is_plain = layout != "count" and state.choices.get("plain", False)
    state.pick("period", "Add up to", _PERIODS, sales and sales.choices.get("period"), disabled=is_plain)
    state.pick("gaps", "A period with no row", _GAPS, disabled=is_plain)
    state.pick("day_ends", "The trading day ends at", _DAY_ENDS, disabled=is_plain)
    if layout != "count":
        explanation = "Each row is one period, and no season or trend is allowed for."
        st.checkbox("Take the rows as they are", help=explanation, **state.bind("plain", False))


def ask_columns(state: ShopState, table: Table, guessed: SalesTable | None, sales: SalesTable | None) -> None:
    """Each role's column, which starts as that of the `sales` table now."""
    shown, columns = sales or guessed, column_options(table.columns, "(none)")
    layout = state.pick("layout", "Units sold are", _LAYOUTS, _layout(state, guessed))
    units = as_list(guessed.choices.get("units")) if guessed else []
    if layout == "products":
        st.multiselect(
            "Units sold, a column for each product", table.columns, **state.bind("products", units)
        )
    with st.grid(2, min_column_width=130):
        if layout == "column":
            state.pick("units", "Units sold", columns, next(iter(units), None))
        elif layout == "across":
            for end, default in zip(("first", "last"), _span(guessed), strict=True):
                state.pick(end, f"{end.capitalize()} period", columns, default)
        price = state.pick("price", "Price or takings", columns, shown and shown.columns.get("price"))
        by, splits = _by(state, table, guessed), _splits(table, shown)
        for at, (name, label) in enumerate(list(_SPLITS.items())[: len(by) + 1]):
            state.pick(name, label, {c: x for c, x in splits.items() if c not in by[:at]}, [*by, None][at])
        chosen: Options = {**shown.choices, "category": shown.columns.get("category")} if shown else {}
        for role, (name, label) in _ROLES.items():
            state.pick(name, label, columns, chosen.get(role) or None)
    if price:
        label = plain(f"{price} is a row's takings, not the price of one")
        is_takings = state.bind(f"takings-{price}", _is_takings(state, price, shown))
        st.checkbox(label, help="The price is then takings over units.", **is_takings)
    explanation = (
        "A holiday, the weather or a second channel of ads, to fit together with the price or the ads."
    )
    st.multiselect("Other causes of sales", table.columns, help=explanation, **state.bind("control", []))


def _splits(table: Table, sales: SalesTable | None) -> dict[str | None, str]:
    has_weekdays = WEEKDAY in map(str.casefold, table.columns) or (sales and not sales.is_dated)
    return column_options([*table.columns, *([] if has_weekdays else [WEEKDAY])], "(none)")


def ask_category(state: ShopState, sales: SalesTable) -> Category | None:
    """Which products compete. It is the file's own categories unless the user says otherwise."""
    products = list(dict.fromkeys(sales.products))
    if len(products) < 2 or sales.plain or sales.stored.starts is None:
        return None
    found = sales.likely_category
    options = {"column": f"Those with the same {found}"} if found else {}
    options |= {"none": "None", ALL: "All of them", "chosen": "Those that I choose"}
    explanation = "Shoppers switch between such products, so one's price moves the others' sales."
    # A new column of categories is a new question.
    way = state.pick(
        f"compete-{found}", "Which products compete?", options, next(iter(options)), help=explanation
    )
    if way != "chosen":
        return {"column": found, ALL: ALL}.get(way)
    chosen: dict[str, str] = {}
    for at in count(1):
        free, name = [x for x in products if x not in chosen], f"competing-{at}"
        state.choices[name] = [x for x in state.choices.get(name, []) if x in free]
        if not (
            free and (picked := st.multiselect(f"Competing products, group {at}", free, **state.bind(name)))
        ):
            break
        chosen |= dict.fromkeys(picked, f"Group {at}")
    return chosen or None


def price_method(state: ShopState, sales: SalesTable) -> Options:
    """The arguments of the price fit, as they were chosen on the Sales page."""
    shared = bool(sales.labels[0] and state.choices.get("shared_slope"))
    return {
        "borrow": bool(sales.labels[0] and state.choices.get("borrow", True) and not shared),
        "shared_slope": shared,
        "plan_for": state.choices.get("plan_for"),
        "backtest": "auto",
        "today": price_basis(state),
        "prices": typed_prices(state, sales.names),
    }


def ask_method(state: ShopState, table: Table, sales: SalesTable | None, kind: str) -> Options:
    """The arguments of the fit itself. The filters are asked for here too."""
    options: Options = {}
    if kind != "demand" and sales and sales.labels[0]:
        options["borrow"] = st.checkbox(
            "Borrow from the others",
            help="Each elasticity moves toward the others', the more so the noisier its own is.",
            **state.bind("borrow", True),
        )
        if kind == "price":
            st.checkbox(
                "One elasticity for all of them",
                help="Each keeps its own level of sales. It is steadier when each has few rows.",
                **state.bind("shared_slope", False),
            )
    if kind == "price":
        ask_price_basis(state)
    explanation = "Demand is given for that time of year. Left empty, it is the level now."
    options["plan_for"] = state.pick_date("plan_for", "Plan for the date", explanation)
    in_use = [i for i in range(_MOST_FILTERS) if state.choices.get(f"filter-{i}") is not None]
    for i in range(min(max(in_use, default=-1) + 2, _MOST_FILTERS)):
        if state.pick(f"filter-{i}", f"Filter {i + 1}: column", _splits(table, sales)) is not None:
            with st.container(horizontal=True):
                state.pick(f"sign-{i}", f"Filter {i + 1}: test", _SIGNS)
                st.text_input(f"Filter {i + 1}: value", **state.bind(f"value-{i}", ""))
    return options

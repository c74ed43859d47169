"""Each product's own costs: from a second file joined on the product, or typed beside the list."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...core.model import Model
from ...supplier_terms.declaration import TIERS
from ..tables.cells import Cell, as_text, name_key
from ..tables.messages import Message
from ..tables.table import Table
from .columns import (
    COST,
    CURRENT_PRICE,
    EARLIER_COST,
    computed_columns,
    includes_tax,
    is_synonym,
    list_fields,
    match_columns,
    name_for,
)
from .messages import message
from .pairing import lookalikes, product_key, product_keys, respellings, spelling_key
from .price_lists import PriceList, as_numbers, bulk_terms
from .units import PACK, is_by_the_case, is_cost_of_a_case


def join_costs(
    model: Model,
    products: Table,
    costs: Table,
    on: tuple[str, str] | None = None,
    same: Mapping[str, str] | None = None,
) -> Table:
    r"""A product list with the columns of a cost list, such as each unit's cost and a supplier's terms.

    Case, spaces and a code's leading zeros do not matter, nor do accents and punctuation unless they tell two products
    apart. The notes name the products that have no partner. Where both have a cost, that in `costs` wins. It replaces
    nothing else. A cost is taken net of any discount, and quantity breaks become bulk discounts.

    Args:
        model: The model that will plan the list.
        products: The product list.
        costs: The cost list.
        on: The column in each that pairs the rows. By default they are those that share the most products.
        same: The product's name for any other name in `costs`.

    >>> from shelflab.models.data import join_costs, read_table
    >>> products, costs = read_table(b"Item,Price\nTea,3\nJam,4"), read_table(b"Name;Cost\nJAM;2,50")
    >>> join_costs(MODELS["promotion"], products, costs).cells["unit_cost"].tolist()
    ['', 2.5]
    """
    figures = _figures(model, products), _figures(model, costs)
    keys, their_keys, pairs, paired = pair_rows(products, costs, figures, on, same)
    names, their_names = products.text(pairs[0][0]), costs.text(pairs[0][1])
    slid = costs.cells.index.isin(costs.overflowing)
    usable, ours = their_keys[(their_keys != "") & ~slid], match_columns(model, products)
    offers, theirs, remarks = _offers(model, costs.without([b for _, b in pairs]), usable, ours)
    found, twice = _one_each(offers, their_keys[offers.index], theirs)
    found = found.reindex(keys).set_axis(keys.index).pipe(_with_blanks)
    notes = [*(Message.of("cost_file", f"Cost list: {note}") for note in costs.notes), *paired]
    for code, named in (
        ("not_in_costs", names[~keys.isin(their_keys)]),
        ("twice_in_costs", names[keys.isin(twice)]),
        ("too_many_cells", their_names[slid]),
        ("only_in_costs", their_names[~their_keys.isin(keys) & (their_keys != "")]),
    ):
        if len(named):
            notes.append(message(code, products=named.unique().tolist()))
    return _merged(model, replace(products, notes=(*products.notes, *notes, *remarks)), found, theirs)


def pair_rows(
    products: Table,
    other: Table,
    figures: tuple[Collection[str], Collection[str]],
    on: tuple[str, str] | None = None,
    same: Mapping[str, str] | None = None,
    noun: str = "cost list",
) -> tuple[pd.Series, pd.Series, list[tuple[str, str]], list[str]]:
    """A key for each row of the two tables, which is the same for one product; the columns that were paired; and notes.

    `figures` are each table's columns that cannot name a product, and `noun` is what to call the `other` table.
    """
    pairs = (
        [(products.find(on[0]), other.find(on[1]))] if on else _shared_labels(products, other, figures, noun)
    )
    respelt = respellings(*_unpaired(products, other, pairs[0]))
    notes: list[str] = [
        message("paired", file=noun, ours=a, theirs=b) for a, b in pairs if name_key(a) != name_key(b)
    ]
    if respelt:
        notes.append(message("respelt", names=respelt))
    return *_keys(products, other, pairs, {**respelt, **(same or {})}), pairs, notes


def _offers(
    model: Model, costs: Table, keys: pd.Series, ours: Mapping[str, str]
) -> tuple[pd.DataFrame, dict[str, str], list[str]]:
    """The rows that hold today, with a net cost and any bulk discounts; the column of each name; and notes."""
    # Beside a supplier's prices, a discount is the supplier's, and no offer to customers.
    theirs = match_columns(
        model, costs, {name: None for name in model.decisions if name not in costs.columns}
    )
    cost = theirs.pop(name_for(model, COST, theirs), None)
    # A supplier's price is the shop's cost.
    price_is_cost = bool({"price", CURRENT_PRICE} & {*ours}) and name_for(model, COST, ours) not in ours
    prices = PriceList(costs, cost, [x for name, x in theirs.items() if name != "price"], price_is_cost)
    keys = keys[prices.latest(keys)]
    breaks = prices.breaks(keys, theirs.get("min_order"))
    offers = costs.cells.loc[keys.index].drop(columns=list(prices.used))
    theirs = {name: column for name, column in theirs.items() if column not in {*prices.used, prices.column}}
    for column in set(theirs.values()):
        offers[column] = as_numbers(costs, column)
    if prices.column is None or prices.cost is None:
        return offers, theirs, prices.notes
    offers[prices.column], theirs[COST] = prices.cost, prices.column
    if breaks:
        terms, later = bulk_terms(breaks[0], keys)
        offers = offers.drop(index=later)
        offers.loc[terms.index, prices.column] = terms["cost"]
        in_cases = " (cases)" * is_by_the_case(breaks[1], is_term=True)
        for name in terms.columns.difference(["cost", "breaks", *theirs], sort=False):
            theirs[name] = name + in_cases * ("discount" not in name)
            offers[theirs[name]] = terms[name].astype(object).reindex(offers.index).pipe(_with_blanks)
        prices.notes.append(
            message("quantity_breaks", column=breaks[1], unit="cases" if in_cases else "units")
        )
        if terms["breaks"].max() > len(TIERS):
            prices.notes.append(message("too_many_breaks", most=len(TIERS)))
    return offers, theirs, prices.notes


def _with_blanks(cells: Any) -> Any:
    return cells.where(cells.notna(), "")


def _one_each(
    offers: pd.DataFrame, keys: pd.Series, theirs: Mapping[str, str]
) -> tuple[pd.DataFrame, pd.Index]:
    """A row for each key, and the keys whose rows disagree. There the cell says so, which refuses the product."""
    is_repeated = keys.duplicated(keep=False)
    rows = offers[is_repeated].mask(lambda cells: cells == "").groupby(keys[is_repeated])
    merged, twice = rows.first().astype(object), pd.Index([])
    for column in dict.fromkeys(theirs.values()):
        differ = merged.index[rows[column].nunique() > 1]
        figures = rows[column].unique()[differ]
        merged.loc[differ, column] = [
            " or ".join(as_text(x) for x in each if pd.notna(x)) + " in the cost list" for each in figures
        ]
        twice = twice.union(differ)
    return pd.concat([offers[~is_repeated].set_axis(keys[~is_repeated]), merged]), twice


def _merged(model: Model, products: Table, found: pd.DataFrame, theirs: Mapping[str, str]) -> Table:
    """The list with the cost list's columns, of which only the cost replaces one of its own."""
    ours, roles = match_columns(model, products), {column: name for name, column in theirs.items()}
    cells, notes = products.cells.copy(), list(products.notes)
    taken = {*map(name_key, products.columns), *model.decisions.keys() - roles.values()}
    for column in found.columns.difference([theirs.get(COST)], sort=False):
        is_ours = roles.get(column) in ours
        is_set_aside = is_ours or name_key(column) in taken or is_synonym(COST, column)
        cells[f"Cost list: {column}" if is_set_aside else column] = found[column]
        notes += [message("list_has_its_own", column=column)] * is_ours
    joined = replace(products, cells=cells, notes=tuple(notes))
    return _with_cost(model, joined, {**theirs, **ours}, found[theirs[COST]]) if COST in theirs else joined


def _with_cost(model: Model, table: Table, columns: Mapping[str, str], cost: pd.Series) -> Table:
    heading, cells, notes = str(cost.name), table.cells.copy(), list(table.notes)
    pack, price = (
        table.numbers(column).to_numpy() if column in table.columns else np.full(len(cells), np.nan)
        for column in (columns.get(PACK, ""), columns.get("price") or columns.get(CURRENT_PRICE, ""))
    )
    figures = pd.to_numeric(cost, errors="coerce").to_numpy(dtype=float)
    if is_cost_of_a_case(heading, figures, pack, price) and not is_by_the_case(heading):
        notes.append(message("cost_of_case", column=heading))
        heading += " (per case)"
    matched = match_columns(model, table)
    own = matched.get(name_for(model, COST, matched))
    if own and (replaced := int((np.abs(table.numbers(own) - figures) > 1e-9).sum())):
        notes.append(message("costs_replaced", products=replaced))
        cells = cells.drop(columns=columns.get(EARLIER_COST, [])).assign(
            **{EARLIER_COST + _basis(own): cells[own]}
        )
    if own and _basis(own) == _basis(heading):
        cells[own] = cost.where(cost != "", cells[own])
    else:
        # A cost of a case and one of a unit cannot share a column.
        cells = cells.rename(columns={own: f"Not used: {own}"})
        # Under its own name it is used even where a cost is given for all rows.
        cells[model.mapping.cost_input + _basis(heading)] = cost
        if name_key(str(cost.name)) != name_key(model.mapping.cost_input):
            notes.append(message("costs_taken_as", column=str(cost.name), name=model.mapping.cost_input))
    return replace(table, cells=cells, notes=tuple(notes))


def _basis(heading: str) -> str:
    """What a cost's heading says it is for, as the end of another heading."""
    said = ["per case"] * is_by_the_case(heading) + ["incl. tax"] * bool(includes_tax(heading))
    return f" ({', '.join(said)})" if said else ""


def likely_pairs(model: Model, products: Table, costs: Table) -> dict[str, str]:
    """Names that may be the same, for the user to confirm and `join_costs` to take as `same`."""
    figures = _figures(model, products), _figures(model, costs)
    ours, theirs = _unpaired(products, costs, _shared_labels(products, costs, figures, "cost list")[0])
    respelt = respellings(ours, theirs)
    return lookalikes({*ours} - {*respelt.values()}, {*theirs} - {*respelt})


def with_typed(table: Table, typed: Mapping[str, Mapping[int, Cell]], cost: str | None = None) -> Table:
    """`table` with the cells that were typed, by column and row number. A new column is otherwise empty.

    `cost` names the column of costs. Those that are replaced are kept as the earlier costs.
    """
    cells, notes = table.cells.copy(), list(table.notes)
    for column, by_row in typed.items():
        if by_row := {row: cell for row, cell in by_row.items() if row in cells.index}:
            if column not in cells:
                cells[column] = pd.Series("", cells.index, dtype=object)
            if replaced := int((cells.loc[list(by_row), column] != "").sum()):
                notes.append(message("typed_replaces", column=column, products=replaced))
                if column == cost and not any(name.startswith(EARLIER_COST) for name in cells):
                    cells[EARLIER_COST + _basis(column)] = cells[column]
            cells.loc[list(by_row), column] = pd.Series(by_row, dtype=object)
    return replace(table, cells=cells, notes=tuple(notes))


def _unpaired(products: Table, costs: Table, pair: tuple[str, str]) -> tuple[list[str], list[str]]:
    """The names that only the one file has, and those that only the other has."""
    ours, theirs = (
        {product_key(name): name for name in table.text(column).unique() if name}
        for table, column in zip((products, costs), pair, strict=True)
    )
    return [ours[key] for key in ours if key not in theirs], [
        theirs[key] for key in theirs if key not in ours
    ]


def _keys(
    products: Table, costs: Table, pairs: list[tuple[str, str]], renamed: Mapping[str, str]
) -> tuple[pd.Series, pd.Series]:
    """A text for each row of the two tables, which is the same where they are about one product."""
    renamed = {product_key(theirs): ours for theirs, ours in renamed.items()}
    found = []
    for at, (a, b) in enumerate(pairs):
        ours, theirs = products.text(a), costs.text(b)
        if renamed and not at:
            theirs = theirs.map(lambda name: renamed.get(product_key(name), name))
        keys = product_keys(ours, theirs)
        found.append((ours.map(keys), theirs.map(keys)))
    ours, theirs = (reduce(lambda a, b: a + "\n" + b, side) for side in zip(*found, strict=True))
    return ours, theirs


def _figures(model: Model, table: Table) -> set[str]:
    return {*match_columns(model, table).values(), *computed_columns(table, model), *list_fields(model)}


def _labels(table: Table, figures: Collection[str]) -> dict[str, set[str]]:
    """The columns that could name a product, with the names in each."""
    return {
        column: {spelling_key(product_key(name)) for name in table.text(column).unique() if name}
        for column in table.columns
        if column not in figures and not column.startswith("fit_")
    }


def _shared_labels(
    products: Table, costs: Table, figures: tuple[Collection[str], Collection[str]], noun: str
) -> list[tuple[str, str]]:
    """The pair of columns with the most names in common, and more pairs while a product has several rows."""
    ours, theirs = _labels(products, figures[0]), _labels(costs, figures[1])
    common = {(a, b): len(ours[a] & theirs[b]) for a in ours for b in theirs}
    ranked = sorted((pair for pair in common if common[pair]), key=lambda pair: -common[pair])
    if not ranked:
        raise InputError(
            f"No product in the {noun} is in the product list. Both need a column with the same names or codes."
        )
    pairs = ranked[:1]
    for a, b in ranked[1:]:
        is_new = all(a != x and b != y for x, y in pairs) and 2 * common[a, b] > len(ours[a])
        if is_new and _keys(products, costs, pairs, {})[1].duplicated().any():
            pairs.append((a, b))
    return pairs

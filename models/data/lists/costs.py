"""Each product's own costs: from a second file joined on the product, or typed beside the list."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.model import Model
from ...supplier_terms.declaration import TIERS
from ..tables.cells import Cell, as_text, name_key
from ..tables.table import Table
from .columns import COST, CURRENT_PRICE, EARLIER_COST, PACK, ListKind, list_kind
from .headings import includes_tax, is_by_the_case
from .messages import message
from .pairing import pair_rows, similar_names
from .price_lists import PriceList, as_numbers, bulk_terms
from .reading import looks_like_case_cost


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
    return joined_costs(list_kind(model), products, costs, on, same)


def joined_costs(
    kind: ListKind,
    products: Table,
    costs: Table,
    on: tuple[str, str] | None = None,
    same: Mapping[str, str] | None = None,
) -> Table:
    """`join_costs`, for any kind of list. A column that gives another of its fields is never taken for the cost."""
    figures = _figures(kind, products), _figures(kind, costs)
    keys, their_keys, pairs, paired = pair_rows(products, costs, figures, on, same)
    names, their_names = products.text(pairs[0][0]), costs.text(pairs[0][1])
    slid = costs.cells.index.isin(costs.overflowing)
    usable, ours = their_keys[(their_keys != "") & ~slid], kind.match(products)
    offers, theirs, remarks = _offers(kind, costs.without([b for _, b in pairs]), usable, ours)
    found, twice = _one_each(offers, their_keys[offers.index], theirs)
    found = found.reindex(keys).set_axis(keys.index).pipe(_with_blanks)
    notes = [*(message("cost_file", note=note) for note in costs.notes), *paired]
    for code, named in (
        ("not_in_costs", names[~keys.isin(their_keys)]),
        ("twice_in_costs", names[keys.isin(twice)]),
        ("too_many_cells", their_names[slid]),
        ("only_in_costs", their_names[~their_keys.isin(keys) & (their_keys != "")]),
    ):
        if len(named):
            notes.append(message(code, products=named.unique().tolist()))
    return _merged(kind, replace(products, notes=(*products.notes, *notes, *remarks)), found, theirs)


def _offers(
    kind: ListKind, costs: Table, keys: pd.Series, ours: Mapping[str, str]
) -> tuple[pd.DataFrame, dict[str, str], list[str]]:
    """The rows that hold today, with a net cost and any bulk discounts; the column of each name; and notes."""
    # Beside a supplier's prices, a discount is the supplier's, and no offer to customers.
    theirs = kind.match(costs, {name: None for name in kind.decisions if name not in costs.columns})
    cost = theirs.pop(kind.name_for(COST, theirs), None)
    # A supplier's price is the shop's cost.
    price_is_cost = bool({"price", CURRENT_PRICE} & {*ours}) and kind.name_for(COST, ours) not in ours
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


def _merged(kind: ListKind, products: Table, found: pd.DataFrame, theirs: Mapping[str, str]) -> Table:
    """The list with the cost list's columns, of which only the cost replaces one of its own."""
    ours, roles = kind.match(products), {column: name for name, column in theirs.items()}
    cells, notes = products.cells.copy(), list(products.notes)
    taken, theirs_only = {*map(name_key, products.columns)}, Table(found)
    for column in found.columns.difference([theirs.get(COST)], sort=False):
        is_ours = roles.get(column) in ours
        # One that has no role must not gain one in the list, as a supplier's "Discount" or second cost would.
        misleads = column not in roles and any(
            kind.rank(x, theirs_only, column) is not None for x in kind.fields
        )
        is_set_aside = is_ours or misleads or name_key(column) in taken
        cells[f"Cost list: {column}" if is_set_aside else column] = found[column]
        notes += [message("list_has_its_own", column=column)] * (is_ours and roles[column] not in kind.texts)
    joined = replace(products, cells=cells, notes=tuple(notes))
    return _with_cost(kind, joined, found, ours, theirs) if COST in theirs else joined


def _with_cost(
    kind: ListKind, table: Table, found: pd.DataFrame, ours: Mapping[str, str], theirs: Mapping[str, str]
) -> Table:
    def numbers(name: str) -> Any:
        """The cost list's figure, or else the list's."""
        own = table.numbers(ours[name]) if name in ours else pd.Series(np.nan, found.index)
        return (
            pd.to_numeric(found[theirs[name]], errors="coerce").fillna(own) if name in theirs else own
        ).to_numpy(float)

    heading, cells, notes, cost = theirs[COST], table.cells.copy(), list(table.notes), found[theirs[COST]]
    figures, pack = pd.to_numeric(cost, errors="coerce").to_numpy(float), numbers(PACK)
    if looks_like_case_cost(
        heading, figures, pack, numbers("price" if "price" in {*ours, *theirs} else CURRENT_PRICE)
    ):
        notes.append(message("cost_of_case", column=heading))
        heading += " (per case)"
    basis, own = _basis(heading), ours.get(kind.name_for(COST, ours))
    if is_by_the_case(heading) and PACK in ours and PACK in theirs and (pack > 0)[figures > 0].all():
        # The list keeps its own case size, and the supplier's case may be another size.
        figures = figures / np.where(pack > 0, pack, 1)
        cost, basis = cost.mask(figures > 0, figures), " (incl. tax)" * bool(includes_tax(heading))
    if own and (replaced := int((np.abs(table.numbers(own) - figures) > 1e-9).sum())):
        notes.append(message("costs_replaced", products=replaced))
        earlier = {EARLIER_COST + _basis(own): cells[own]}
        cells = cells.drop(columns={**theirs, **ours}.get(EARLIER_COST, [])).assign(**earlier)
    if own and _basis(own) == basis:
        cells[own] = cost.where(cost != "", cells[own])
    else:
        # A cost of a case and one of a unit cannot share a column.
        cells, name = cells.rename(columns={own: f"Not used: {own}"}), kind.name_for(COST)
        # Under its own name it is used even where a cost is given for all rows.
        cells[name + basis] = cost
        if name_key(theirs[COST]) != name_key(name):
            notes.append(message("costs_taken_as", column=theirs[COST], name=name))
    return replace(table, cells=cells, notes=tuple(notes))


def _basis(heading: str) -> str:
    """What a cost's heading says it is for, as the end of another heading."""
    said = ["per case"] * is_by_the_case(heading) + ["incl. tax"] * bool(includes_tax(heading))
    return f" ({', '.join(said)})" if said else ""


def likely_pairs(model: Model, products: Table, costs: Table) -> dict[str, str]:
    """Names that may be the same, for the user to confirm and `join_costs` to take as `same`."""
    kind = list_kind(model)
    return similar_names(products, costs, (_figures(kind, products), _figures(kind, costs)))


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


def _figures(kind: ListKind, table: Table) -> set[str]:
    """The columns that cannot name a product."""
    matched = (column for name, column in kind.match(table).items() if name not in kind.texts)
    return {*matched, *kind.computed(table), *kind.fields.keys() - kind.texts}

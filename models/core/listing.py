"""A model's inputs, decisions or outcomes by name, which print as a table for `help` and the prompt."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from textwrap import fill
from typing import TypeVar

from .declarations import NO_LIMIT, Input, Quantity
from .printing import brief
from .wording import Wording

Q = TypeVar("Q", bound=Quantity)
_WORDING = Wording(time_unit="period")


class Listing(Mapping[str, Q]):
    """A mapping that cannot be changed."""

    def __init__(self, *quantities: Q) -> None:
        self._by_name = {each.name: each for each in quantities}

    def __getitem__(self, name: str) -> Q:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    # Every solve calls these, and the dictionary's own are far quicker than those that `Mapping` derives.
    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def keys(self) -> KeysView[str]:
        return self._by_name.keys()

    def values(self) -> ValuesView[Q]:
        return self._by_name.values()

    def items(self) -> ItemsView[str, Q]:
        return self._by_name.items()

    def __repr__(self) -> str:
        rows = [_row(each) for each in self.values()]
        if not rows:
            return "None."
        lines = [list(rows[0]), *(list(row.values()) for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def manual(
    question: str, credit: str, inputs: Mapping[str, Quantity], decisions: Mapping[str, Quantity]
) -> str:
    """The text of `help(model)`."""
    calls = (
        "`solve(**inputs)` gives the best plan, and holds any decision that you name. `evaluate` scores a plan. "
        "An input that you leave out takes the default below. `own_product` starts from neutral values instead. "
        "Print `outcomes` for the other figures of a result, and see `help(type(model))` for every method."
    )
    words = (fill(text, 100) for text in (question, credit, calls) if text)
    return "\n\n".join([*words, f"Inputs:\n{inputs}", f"Decisions:\n{decisions}"])


def _row(quantity: Quantity) -> dict[str, str]:
    # Python takes a share as a fraction, where the page shows a per cent.
    unit = "fraction" if quantity.unit.style == "percent" else _WORDING.unit(quantity.unit)
    row = {"name": quantity.name, "symbol": quantity.symbol, "unit": unit}
    if not isinstance(quantity, Input):
        return row | {"meaning": quantity.label}
    default = "no limit" if quantity.default == NO_LIMIT else brief(quantity.default)
    choices = f": {', '.join(quantity.choices)}" if quantity.choices else ""
    return row | {"default": default, "meaning": quantity.label + choices}

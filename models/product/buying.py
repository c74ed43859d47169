"""A supplier's terms as a buyer states them: in cases and calendar days. The model holds units and time units."""

from dataclasses import dataclass, replace
from typing import Any

from ..core.checks import check_labelled
from ..core.declarations import Input, Inputs
from ..core.model import Model
from ..core.units import TIME, UNITS, Unit
from ..core.wording import Wording
from ..supplier_terms.declaration import TIERS

_CASES = Unit("cases")
_HELP = {
    "pack_size": "Orders come in whole cases. 1 gives whole units. Leave it empty for goods sold by weight.",
    "shelf_life": "The longest that a unit may wait to be sold, from its delivery.",
    "service_level": "The chance that stock lasts until the next delivery.",
    **{share.name: "What comes off every unit of such an order." for _, share in TIERS},
}


@dataclass(frozen=True)
class BuyersTerms:
    """The terms among `inputs`, which may leave out those that are off. With no case size, a case is one unit.

    >>> from ..catalog import MODELS
    >>> BuyersTerms(MODELS["promotion"], {"pack_size": 12}, 7).entered("min_order", 5)
    {'min_order': 60.0}
    """

    model: Model
    inputs: Inputs
    days: float | None
    """The calendar days in one time unit, if they are known."""

    @property
    def names(self) -> list[str]:
        """The terms to ask for. A further discount is offered once the last is given."""
        assert self.model.terms
        tiers = self.model.terms.tiers
        given = [at for at, tier in enumerate(tiers) if any(self._value(name) for name in tier)]
        later = {name for tier in tiers[max(given, default=-1) + 2 :] for name in tier}
        return [name for name in self.model.terms.names if name not in later]

    def field(self, name: str) -> Input:
        field, (unit, size) = self.model.inputs[name], self._measure(name)
        valid = replace(field.valid, low=field.valid.low / size, high=field.valid.high / size)
        return replace(field, unit=unit, valid=valid, help=_HELP.get(name, field.help))

    def shown(self, name: str) -> float | None:
        """None for a term that is off."""
        return float(f"{self._value(name) / self._measure(name)[1]:.12g}") or None

    def entered(self, name: str, shown: float | None) -> dict[str, float]:
        """The inputs that change when the buyer states this. Other terms keep their number of cases."""
        field = self.field(name)
        value: Any = field.default if shown is None else check_labelled(field, shown) * self._measure(name)[1]
        changes = {name: value}
        if name == "pack_size":
            changes |= {each: (self.shown(each) or 0) * (value or 1) for each in self._in(_CASES)}
        return {each: float(f"{x:.15g}") for each, x in changes.items()}

    @property
    def in_units(self) -> str:
        """What the counts of cases come to, in a sentence."""
        sizes = {self.model.inputs[name].label: self._value(name) for name in self._in(_CASES)}
        text = " ".join(f"{label} {Wording().amount(x, UNITS, 6)}." for label, x in sizes.items())
        return (
            text if self._value("pack_size") or not text else f"{text} With no case size, a case is one unit."
        )

    def _in(self, unit: Unit) -> list[str]:
        """The terms that are on and are stated in this unit."""
        return [name for name in self.names if self._value(name) and self._measure(name)[0] == unit]

    def _value(self, name: str) -> Any:
        return self.inputs.get(name, self.model.defaults[name])

    def _measure(self, name: str) -> tuple[Unit, float]:
        """The buyer's unit, and how many of the model's it is."""
        unit = self.model.inputs[name].unit
        if unit == UNITS and name != "pack_size":
            return _CASES, self._value("pack_size") or 1
        if unit == TIME and self.days:
            return (Unit("days"), 1 / self.days) if self.days >= 1 else (Unit("hours"), 1 / (24 * self.days))
        return unit, 1

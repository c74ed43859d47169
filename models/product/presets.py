"""A paper's or a textbook's example, whose sliders take the source's own symbols and parameters."""

from dataclasses import replace
from typing import Any

from ..catalog import MODELS
from ..core.declarations import Example, Input, Inputs, Parameter
from .scenario import Scenario


def preset_of(scenario: Scenario) -> Example | None:
    """The paper's or textbook's example that a scenario started from, whatever has been changed since."""
    presets = (each for each in MODELS[scenario.model].examples if not each.illustration)
    return None if scenario.product else next((x for x in presets if x.name == scenario.origin), None)


def parameter_of(scenario: Scenario, name: str) -> Parameter | None:
    """The source's parameter that is shown in place of the input `name`."""
    preset = preset_of(scenario)
    return next((each for each in preset.parameters if each.stands_for == name), None) if preset else None


def as_shown(scenario: Scenario, name: str) -> tuple[Input, float]:
    """An input as its box and slider show it, and the number that multiplies what they show to give the input.

    On a preset the label has the symbol, and one of the source's parameters may stand for the input.
    """
    field, scale = MODELS[scenario.model].inputs[name], 1.0
    if (parameter := parameter_of(scenario, name)) and (size := _scale(parameter, scenario.inputs)):
        shown, scale = parameter.shown, size
        field = replace(field, label=shown.label, unit=shown.unit, help=shown.help, symbol=shown.symbol)
    if field.symbol and preset_of(scenario):
        field = replace(field, label=f"{field.label} {_in_plain_text(field.symbol)}")
    return field, scale


def keeping_parameters(scenario: Scenario, changes: Inputs) -> dict[str, Any]:
    """`changes`, with those that keep the source's parameters as they are. The values may be arrays."""
    preset, inputs = preset_of(scenario), scenario.inputs
    following = {
        each.stands_for: inputs[each.stands_for] / inputs[each.per] * changes[each.per]
        for each in (preset.parameters if preset else ())
        if each.per in changes and inputs[each.per]
    }
    return {**following, **changes}


def _scale(parameter: Parameter, inputs: Inputs) -> float:
    return inputs[parameter.per] if parameter.per else 1.0


def _in_plain_text(symbol: str) -> str:
    """A subscript that Unicode lacks is declared after an underscore, and a label has it on the line."""
    return symbol.replace("_", "")

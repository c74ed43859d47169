"""`make reference`: writes docs/inputs.md from the models' declarations, and docs/python.md from the docstrings."""

from models import MODELS
from models.core.ranges import REQUIRED
from models.core.wording import Wording, exact

from .copies import ROOT
from .python_reference import python_reference

PAGE = ROOT / "docs/inputs.md"
PYTHON_PAGE = ROOT / "docs/python.md"
WORDING = Wording(time_unit="period")
INTRODUCTION = """# Inputs, decisions and outcomes

<!-- Written by `make reference` from the models' declarations. Change those, not this page. -->

These names serve Python, links, the command line and table columns alike. An input's name sets it, a
decision's name holds it, and `current_<decision>` is your own plan. `$` stands for any currency and a period
for any time unit: use the same ones throughout.

A **default** is what `solve` and a link use for an input left out, and comes from the model's paper. A
**neutral** value is what a product of your own starts from, whether described, fitted or listed in a file.
"""


def reference():
    return "\n".join([INTRODUCTION, *map(_section, MODELS.values())])


def _section(model):
    inputs = _table(
        ["Input", "On screen", "Symbol", "Valid", "Default", "Neutral", "Meaning"],
        [
            [*_named(each), _valid(each), _value(each.default), _value(each.neutral), _help(each)]
            for each in model.inputs.values()
        ],
    )
    decisions = _table(
        ["Decision", "On screen", "Symbol", "Valid", "Meaning"],
        [[*_named(each), _valid(each), _help(each)] for each in model.decisions.values()],
    )
    outcomes = _table(
        ["Outcome", "On screen", "Symbol", "Meaning"],
        [[*_named(each), _help(each)] for each in model.outcomes.values()],
    )
    lines = ", ".join(f"`{name}`" for name in model.breakdown)
    return f"## {model.title} (`{model.id}`)\n\n{inputs}\n{decisions}\n{outcomes}\nBreakdown: {lines}.\n"


def _table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def _named(quantity):
    return f"`{quantity.name}`", WORDING.titled(quantity).replace("$", "\\$"), quantity.symbol


def _help(quantity):
    return WORDING.fill(quantity.help).replace("$", "\\$")


def _valid(field):
    if choices := getattr(field, "choices", None):
        return ", ".join(f"`{choice}`" for choice in choices)
    return f"whole, {field.valid}" if field.whole else str(field.valid)


def _value(value):
    if value is REQUIRED:
        return "must be given"
    return "unset" if value is None else f"`{value}`" if isinstance(value, str) else exact(value)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
    PYTHON_PAGE.write_text(python_reference(), encoding="utf-8")

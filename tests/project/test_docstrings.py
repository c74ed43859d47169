"""Runs every example in the library's docstrings, and asks each public name for one and for its parameters.

A public example gets `MODELS`, `analysis` and `np`, and imports the rest as a user would. Any other also
gets the names of its own module.
"""

import doctest
import inspect
import re
import sys
from dataclasses import is_dataclass
from importlib import import_module

import numpy as np
import pytest

from models import MODELS, Model, Result, analysis
from models.data import Fit, ProductPlans, Table

from .copies import ROOT
from .python_reference import public_methods

MODULES = [
    import_module(".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"))
    for file in sorted((ROOT / "models").rglob("*.py"))
    if file.stem != "__main__"
]
LISTED = [getattr(module, name) for module in MODULES for name in getattr(module, "__all__", ())]
METHODS = [
    method
    for owner in (Model, Result, Table, Fit, ProductPlans)
    for name, method in inspect.getmembers(owner, inspect.isfunction)
    if not name.startswith("_") and method.__name__ == name  # A field's default is no method.
]
PUBLIC = {f"{each.__module__}.{each.__qualname__}" for each in LISTED + METHODS if callable(each)}
EXAMPLES = {
    test.name: test for module in MODULES for test in doctest.DocTestFinder().find(module) if test.examples
}


def test_every_public_name_has_an_example():
    assert {"models.core.engine.Problem.solve", "models.data.tables.table.read_table"} <= PUBLIC
    assert sorted(PUBLIC - set(EXAMPLES)) == []


def unnamed_parameters(thing):
    """Those with neither a line of their own nor a mention in backticks, before the example."""
    text = (inspect.getdoc(thing) or "").split(">>>")[0]
    return [
        name
        for name in inspect.signature(thing).parameters
        if not re.search(rf"^ *{name}( ?:|$)|`{name}`", text, re.MULTILINE)
        and not name.startswith(("_", "self"))
    ]


def test_every_parameter_of_a_public_name_is_explained():
    # The parts of `Model` explain its fields, and errors and enumerations take no parameters of ours.
    things = [
        each
        for each in LISTED
        if inspect.isfunction(inspect.unwrap(each)) or (is_dataclass(each) and each is not Model)
    ]
    things += [method for each in LISTED for method in public_methods(each).values()]
    assert {analysis.risk, Result, Model.solve} <= set(things)
    unnamed = {each.__qualname__: names for each in things if (names := unnamed_parameters(each))}
    assert unnamed == {}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_prints_what_it_shows(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    # `shelflab.models` must be this checkout, whatever is installed.
    for module in MODULES:
        monkeypatch.setitem(sys.modules, f"shelflab.{module.__name__}", module)
    test, report = EXAMPLES[name], []
    test.globs = {"MODELS": MODELS, "analysis": analysis, "np": np, **({} if name in PUBLIC else test.globs)}
    outcome = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert not outcome.failed, "".join(report)

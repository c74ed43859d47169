"""The text of docs/python.md, from the signatures and docstrings of the public names."""

import inspect
import re
from dataclasses import is_dataclass
from importlib import import_module
from textwrap import fill

PACKAGES = ("models", "models.analysis", "models.product", "models.data", "models.sharing")
# A class has many more methods, which serve the pages and may change.
METHODS = {
    "Model": ("solve", "evaluate", "solve_at_price", "solve_in_region", "own_product", "variant", "sentence"),
}
INTRODUCTION = """# Python reference

<!-- Written by `make reference` from the docstrings. Change those, not this page. -->

[Python and commands](interface.md) is the guide, and [Inputs](inputs.md) has each model's names and units. The
examples assume `import numpy as np` and `from shelflab.models import MODELS, analysis`.
"""


def public_names():
    """Each package's functions and classes, by the package and then by name. A name is listed once."""
    found, seen = {}, []
    for package in map(import_module, PACKAGES):
        things = {name: getattr(package, name) for name in package.__all__}
        found[package] = {name: x for name, x in things.items() if _is_ours(x) and x not in seen}
        seen += found[package].values()
    return found


def _is_ours(thing):
    return callable(thing) and thing.__module__.startswith("models.")


def public_methods(owner):
    """The methods that a user may call, which are those with an example."""
    if not inspect.isclass(owner):
        return {}
    return {
        name: method
        for name, method in inspect.getmembers(owner, inspect.isroutine)
        if name in METHODS.get(owner.__name__, [name]) and name[0] != "_" and ">>>" in (method.__doc__ or "")
    }


def python_reference():
    parts, described = [INTRODUCTION], {}
    for package, things in public_names().items():
        parts.append(f"## `shelflab.{package.__name__}`\n")
        for name, thing in things.items():
            parts.append(_entry("###", name, thing))
            shared = []
            for attribute, method in public_methods(thing).items():
                first = described.setdefault(method, title := f"{name}.{attribute}")
                if first == title:
                    parts.append(_entry("####", title, method))
                else:
                    shared.append(f"[`{attribute}`](#{first.replace('.', '').lower()})")
            if shared:
                parts.append(f"It also has {' and '.join(shared)}.\n")
    return "\n".join(parts)


def _entry(level, name, thing):
    words, _, example = inspect.getdoc(thing).partition(">>>")
    words, _, arguments = words.partition("Args:\n")
    arguments, _, rest = arguments.partition("\n\n")
    arguments = re.sub(r"^ {4}(\*?\w+):", r"- `\1`:", arguments, flags=re.MULTILINE).replace(" " * 8, "  ")
    # As text, since test_docstrings.py runs the examples, and the formatter would rewrite Python.
    blocks = [_signature(name, thing), words, arguments, rest, example and f"```text\n>>>{example}\n```"]
    return "\n\n".join([f"{level} `{name}`", *(each.strip() for each in blocks if each.strip())]) + "\n"


def _signature(name, thing):
    """Without annotations, whose text differs between versions of Python and NumPy."""
    if inspect.isclass(thing) and not (is_dataclass(thing) and name != "Model"):
        return ""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(thing).parameters.values()
        if each.name != "self" and each.name[0] != "_"
    ]
    text = re.sub(r"<[^<>]*(<\w+>[^<>]*)*>", "...", str(inspect.Signature(parameters)))
    return f"```text\n{fill(name + text, 100, subsequent_indent='    ', break_on_hyphens=False)}\n```"

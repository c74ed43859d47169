"""What this checkout offers to programs and users, as plain data that a later release can be held to.

`python -m tests.release.surface FOLDER` pins it, at a release. A pinned folder is never edited.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
from pathlib import Path

from models import MODELS
from models.cli import main
from models.data import fit_price, read_table, sample_products
from models.product.scenario import example_scenario
from models.sharing import write_scenarios
from models.sharing.links import address

PACKAGES = ("models", "models.analysis", "models.product", "models.data", "models.sharing")
COMMANDS = ("", "solve", "batch", "report", "fit price", "fit demand", "fit ads")


def parameters(function):
    """Each parameter's name, kind and default."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else _default(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _default(value):
    return "a function" if callable(value) else repr(value)


def public_names():
    """The parameters of every public function, class and method. Any other name has None."""
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            thing, path = getattr(module, name), f"{package}.{name}"
            found[path] = parameters(thing) if callable(thing) else None
            if inspect.isclass(thing):
                fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
                for member in {*dir(thing), *(each.name for each in fields)} - set(dir(ValueError)):
                    if not member.startswith("_"):
                        value = getattr(thing, member, None)
                        found[f"{path}.{member}"] = parameters(value) if inspect.isfunction(value) else None
    return dict(sorted(found.items()))


def declarations():
    return {
        name: {
            "defaults": dict(model.defaults),
            "neutral": {each.name: str(each.neutral) for each in model.inputs.values()},
            "choices": [choice for each in model.inputs.values() for choice in each.choices],
            "decisions": list(model.decisions),
            "outcomes": list(model.outcomes),
            "breakdown": list(model.breakdown),
            "answers": [each.name for question in model.mapping.questions for each in question.answers],
        }
        for name, model in MODELS.items()
    }


def printed(*words):
    out = io.TextIOWrapper(io.BytesIO(), write_through=True)
    quiet = contextlib.redirect_stderr(io.StringIO())
    with contextlib.redirect_stdout(out), quiet, contextlib.suppress(SystemExit):
        main([str(word) for word in words])
    return out.buffer.getvalue().decode()


def flags():
    pattern = r"(?<![\w-])--?[a-z][a-z-]*"
    return {each: sorted(set(re.findall(pattern, printed(*each.split(), "--help")))) for each in COMMANDS}


def _keys(value, path=""):
    if isinstance(value, list):
        return {key for each in value for key in _keys(each, path)}
    if isinstance(value, dict):
        return {key for name, each in value.items() for key in {path + name, *_keys(each, f"{path}{name}.")}}
    return set()


def output_keys(folder):
    """The JSON keys of `solve` and the fits, and the columns of `batch`, on the files in `folder`."""
    history = folder / "history.csv"
    runs = {
        "fit price": ["fit", "price", history, "--units", "Units", "--price", "Price", "--promo", "Promo"],
        "fit demand": ["fit", "demand", history, "--units", "Units"],
        "fit ads": ["fit", "ads", history, "--units", "Units", "--ads", "Ads"],
    }
    for name, model in MODELS.items():
        runs[f"solve {name}"] = [
            "solve",
            name,
            *(f"current_{k}={x}" for k, x in model.solve().decisions.items()),
        ]
    found = {name: sorted(_keys(json.loads(printed(*words, "--json")))) for name, words in runs.items()}
    for file in sorted(folder.glob("list-*.csv")):
        name = file.stem.removeprefix("list-")
        found[f"batch {name}"] = printed("batch", name, file).splitlines()[0].split(",")
    return found


def _history():
    rows = [
        f"{round(900 * price**-2 * (1 + week % 4) ** 0.1 * (1.3 if week % 5 == 0 else 1) + week * 7 % 11)},"
        f"{price},{int(week % 5 == 0)},{1 + week % 4}\n"
        for week in range(40)
        for price in [(2.5, 3.0, 2.75)[week % 3]]
    ]
    return "Units,Price,Promo,Ads\n" + "".join(rows)


def _scenarios(history):
    """Every example, and the first again with all that a scenario can hold."""
    estimate = fit_price(read_table(history), "Units", "Price", "Promo")[0].estimate
    for model in MODELS.values():
        examples = [example_scenario(model, each) for each in model.examples]
        yield from examples
        best, cost = examples[0].solve(), examples[0].inputs[model.mapping.cost_input]
        first, *_, last = model.decisions
        yield dataclasses.replace(
            examples[0],
            name="Everything set",
            held={last: best.decisions[last]},
            current={first: best.decisions[first]},
            current_price=1.05 * best.value("price"),
            risk={model.mapping.cost_input: (0.9 * cost, cost, 1.2 * cost)},
            currency="€",
            origin="Your own product",
            estimate=dataclasses.replace(estimate, doubts=("Few rows.",)),
            current_inputs={model.mapping.cost_input: 1.1 * cost},
            tried={first: best.decisions[first]},
            product="Größe",
            facts={"unit_cost": cost},
            entries={name: 2 if each.valid.holds(2) else 0.2 for name, each in model.entries.items()},
        )


def pin(folder):
    folder.mkdir()
    (folder / "history.csv").write_text(_history())
    for name, model in MODELS.items():
        (folder / f"list-{name}.csv").write_bytes(sample_products(model))
    scenarios = list(_scenarios(folder / "history.csv"))
    (folder / "scenarios.json").write_text(write_scenarios(scenarios), encoding="utf-8")
    links = {address(each): each.solve().profit for each in scenarios}
    for name, model in MODELS.items():
        cost = 0.9 * model.defaults[model.mapping.cost_input]
        links[f"{name}?{model.mapping.cost_input}={cost}"] = model.solve(
            **{model.mapping.cost_input: cost}
        ).profit
        links[f"{name}?_tab=learn"] = model.solve(**model.examples[0].inputs).profit
    pinned = {
        "profits": [each.solve().profit for each in scenarios],
        "links": links,
        "names": public_names(),
        "models": declarations(),
        "flags": flags(),
        "keys": output_keys(folder),
    }
    lines = [
        f' "{part}": '
        + (
            "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(x)}" for k, x in values.items()) + "\n }"
            if isinstance(values, dict)
            else json.dumps(values)
        )
        for part, values in pinned.items()
    ]
    (folder / "pinned.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    pin(Path(sys.argv[1]))

"""What the user docs of this checkout promise, as plain data that a later release can be held to.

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
from models.data import fit_price, read_table, sample_history, sample_products
from models.product.scenario import Scenario, example_scenario
from models.sharing import write_scenarios
from models.sharing.links import address

PACKAGES = ("models", "models.analysis", "models.product", "models.data", "models.sharing")
SHOP_COMMANDS = ("sales", "prices", "promotions", "orders")
COMMANDS = ("", "solve", "batch", "report", "fit price", "fit demand", "fit ads", *SHOP_COMMANDS)
BUILT_IN = {*dir(ValueError), *dir(str), *dir(tuple)}


def parameters(function):
    """Each parameter's name, kind and default."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else _default(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _default(value):
    return "a function" if callable(value) else repr(value)


def _exported():
    for package in PACKAGES:
        module = importlib.import_module(package)
        yield from ((package, name, getattr(module, name)) for name in module.__all__)


def public_names():
    """The parameters of every public function, class and method. Any other name has None."""
    found = {}
    for package, name, thing in _exported():
        path = f"{package}.{name}"
        found[path] = parameters(thing) if callable(thing) else None
        if inspect.isclass(thing):
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            for member in {*dir(thing), *(each.name for each in fields)} - BUILT_IN:
                if not member.startswith("_"):
                    value = getattr(thing, member, None)
                    found[f"{path}.{member}"] = parameters(value) if inspect.isfunction(value) else None
    return dict(sorted(found.items()))


def code_in_docs(root):
    """The code that each page for users shows, with each piece between backticks."""
    pages = [root / "README.md", *(root / "docs").rglob("*.md")]
    texts = [page.read_text(encoding="utf-8") for page in pages if page.name != "architecture.md"]
    pieces = [re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL) for text in texts]
    return [" ".join(each) for each in pieces]


def _ways_to_get():
    """For each public class, the words by which a page may come by one: its name, or what returns or holds it."""
    ways = {name: {name, name.lower()} for _, name, thing in _exported() if inspect.isclass(thing)}
    ways["Model"].add("MODELS")
    for _, name, thing in _exported():
        for way, kind in _types_given(name, thing):
            for given, words in ways.items():
                if re.search(rf"\b{given}s?\b", str(kind)):
                    words.add(way)
    return ways


def _types_given(name, thing):
    if inspect.isclass(thing):
        yield from thing.__annotations__.items()
        for member, value in vars(thing).items():
            if not inspect.isclass(value):
                yield from _types_given(member, getattr(value, "fget", None) or getattr(value, "func", value))
    elif inspect.isfunction(thing):
        yield name, thing.__annotations__.get("return")


def documented(names, pages):
    """What the `pages` show of `names`.

    A function or a class counts if its name stands in code. A member counts if it follows a dot, stands alone or is
    printed, on a page that shows a way to get its object. A class keeps its parameters only if a page calls it.
    An optional keyword counts if it stands in code, as itself or as a flag.
    """
    code, ways, found = " ".join(pages), _ways_to_get(), {}
    words = set(re.findall(r"\w+", code + code.replace("-", "_").replace("__", " ")))
    for path, signature in names.items():
        *_, owner, name = path.split(".")
        if owner[0].isupper():
            way = rf"\b({'|'.join(ways.get(owner, {owner}))})\b"
            shown = (page for page in pages if re.search(way, page))
            is_shown = any(re.search(rf"\.{name}\b|`{name}[`(]|\n  {name}  ", page) for page in shown)
        else:
            is_shown = name in words
        if not is_shown or (owner[0].isupper() and name in BUILT_IN):
            continue
        if name[0].isupper() and f"{name}(" not in code:
            signature = None
        found[path] = signature and [
            [each, kind, default]
            for each, kind, default in signature
            if kind != "KEYWORD_ONLY" or default is None or each in words
        ]
    return found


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
    return found | (_shop_keys(folder) if (folder / "shop.csv").exists() else {})


def _shop_keys(folder):
    """The columns of each of the shop's commands, and its JSON keys."""
    sales, products = folder / "sales.csv", folder / "shop.csv"
    files = {"sales": sales, "prices": products, "promotions": sales, "orders": products}
    found = {name: printed(name, file).splitlines()[0].split(",") for name, file in files.items()}
    runs = {f"{name} --json": [name, files[name]] for name in ("prices", "promotions", "orders")}
    runs["fit price --category"] = ["fit", "price", sales]
    return found | {name: sorted(_keys(json.loads(printed(*x, "--json")))) for name, x in runs.items()}


_SHOP = """\
product,category,substitution,price,unit_cost,demand_rate,price_elasticity,cost_change,on_hand,lead_time,review_period,demand_sd,pack_size,supplier
Own brand,Juice,0.5,2,1.2,300,2.4,0.08,250,1,1,40,12,North
Premium,Juice,0.5,3,2,100,2.9,0.08,20,1,1,15,6,South
"""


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
        yield Scenario(
            model=model.id,
            inputs={**examples[0].inputs, "tax_rate": 0.05},
            time_unit=examples[0].time_unit,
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
    (folder / "sales.csv").write_bytes(sample_history("category"))
    (folder / "shop.csv").write_text(_SHOP)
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
        "names": documented(public_names(), code_in_docs(Path(__file__).parents[2])),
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

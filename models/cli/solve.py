"""`shelflab solve`: the best plan for one set of inputs."""

import argparse
import json
from collections.abc import Iterable, Mapping
from typing import Any

from ..core.declarations import PROFIT, Quantity
from ..core.model import Model
from ..core.result import Note, Result
from ..product import Appraisal, Scenario, appraise
from ..product.sentences import best_against_now, headline
from .arguments import Commands, add_model, find_model, read_settings


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="print the best plan for one set of inputs")
    add_model(parser)
    parser.add_argument(
        "settings",
        nargs="*",
        metavar="name=value",
        help="an input's name sets it, a decision's name holds it, current_<decision> is your own plan "
        "and current_price what you charge today",
    )
    parser.add_argument("--json", action="store_true", help="print JSON at full precision")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    model = find_model(arguments.model)
    given = read_settings(model, arguments.settings)
    scenario = Scenario(
        model=model.id,
        name="Command line",
        inputs=given["inputs"],
        held=given["held"],
        current=given["current"],
        **given["scenario"],
    )
    found = appraise(scenario)
    if arguments.json:
        print(json.dumps(_as_json(found.best, found.notes) | _against_today(found), indent=2))
    else:
        print(_as_text(model, scenario, found))
    return 0


def _against_today(found: Appraisal) -> dict[str, Any]:
    if not found.current:
        return {}
    answer = {"gain": found.gain, "verdict": found.verdict, "needs_check": found.needs_check}
    return {"current": _as_json(found.current, found.current.notes), **answer}


def _as_json(result: Result, said: Iterable[Note]) -> dict[str, Any]:
    parts = ("inputs", "decisions", "profit", "outcomes", "breakdown")
    notes = [
        {"code": note.code, "names": note.names, "text": note.text}
        | ({} if note.amount is None else {"amount": note.amount})
        for note in said
    ]
    return {**{part: getattr(result, part) for part in parts}, "notes": notes}


def _as_text(model: Model, scenario: Scenario, found: Appraisal) -> str:
    wording, best, mine = scenario.wording, found.plan, found.current
    sentence, notes = headline(found)
    idle = model.idle(best.inputs)

    def block(quantities: Mapping[str, Quantity], values: Mapping[str, float]) -> str:
        return "\n".join(
            f"  {q.label:<32}{wording.amount(values[name], q.unit, 5)}"
            for name, q in quantities.items()
            if name not in idle
        )

    parts = [
        sentence,
        block(model.decisions, best.decisions),
        block({**model.breakdown, "profit": PROFIT}, {**best.breakdown, "profit": best.profit}),
        block(model.outcomes, best.outcomes),
        *(f"Note: {note.text}" for note in notes),
    ]
    if mine:
        which = "today's plan" if found.today else "your deal"
        parts.append(f"{which.capitalize()} makes {wording.earning(mine.profit)}. {best_against_now(found)}")
        parts += [f"Note on {which}: {note.text}" for note in mine.notes if mine is not best]
    return "\n\n".join(parts)

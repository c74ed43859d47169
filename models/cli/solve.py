"""`shelflab solve`: the best plan for one set of inputs."""

import argparse
import json
from collections.abc import Mapping
from typing import Any

from ..core.declarations import PROFIT, Quantity
from ..core.model import Model
from ..core.result import Result
from ..core.wording import Wording
from .arguments import Commands, add_model, add_settings, find_model, read_settings


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="print the best plan for one set of inputs")
    add_model(parser)
    add_settings(parser)
    parser.add_argument("--json", action="store_true", help="print JSON at full precision")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    model = find_model(arguments.model)
    given = read_settings(model, arguments.settings)
    best = model.solve(**given["inputs"], **given["held"])
    mine = model.evaluate(**given["inputs"], **given["held"] | given["current"]) if given["current"] else None
    if arguments.json:
        print(json.dumps(_as_json(best) | ({"current": _as_json(mine)} if mine else {}), indent=2))
    else:
        print(_as_text(model, best, mine))
    return 0


def _as_json(result: Result) -> dict[str, Any]:
    parts = ("inputs", "decisions", "profit", "outcomes", "breakdown")
    notes = [{"code": note.code, "names": note.names, "text": note.text} for note in result.notes]
    return {**{part: getattr(result, part) for part in parts}, "notes": notes}


def _as_text(model: Model, best: Result, mine: Result | None) -> str:
    wording = Wording(time_unit="period", basis=best.basis)

    def block(quantities: Mapping[str, Quantity], values: Mapping[str, float]) -> str:
        return "\n".join(
            f"  {q.label:<32}{wording.amount(values[name], q.unit, 5)}" for name, q in quantities.items()
        )

    parts = [
        model.sentence(best, wording),
        block(model.decisions, best.decisions),
        block({**model.breakdown, "profit": PROFIT}, {**best.breakdown, "profit": best.profit}),
        block(model.outcomes, best.outcomes),
        *(f"Note: {note.text}" for note in best.notes),
    ]
    if mine:
        gain = wording.amount(best.profit - mine.profit, PROFIT.unit)
        parts.append(f"Your plan makes {wording.earning(mine.profit)}. The best plan gains {gain} on it.")
        parts += [f"Note on your plan: {note.text}" for note in mine.notes]
    return "\n\n".join(parts)

"""`make stress`: inputs from a thousandth to a thousand times the usual, with zeros and edges."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import count
from time import process_time

from models import MODELS, InputError, Model
from models.core.declarations import Inputs
from tests.any_input import checked_plan, literal_gain, rival_gain, trial_inputs

from .measures import Measure, compare, timer
from .summary import summary

_LITERAL_EVERY = 20
_SUSPECTS = 20


def measure(name: str, first_seed: int, plans: int) -> list[Measure]:
    model = MODELS[name]
    times, gains, literal_gains = {}, {}, {}
    for seed in count(first_seed):
        inputs, start = trial_inputs(model, seed), process_time()
        try:
            best = checked_plan(model, inputs)
        except Exception as fault:
            fault.add_note(f"{name}, seed {seed}")
            raise
        times[seed] = process_time() - start
        if best:
            gains[seed] = rival_gain(model, best, seed)
            if len(gains) % _LITERAL_EVERY == 1:
                literal_gains[seed] = literal_gain(model, best, seed)
        if len(gains) == plans:
            break
    # A solve may be slow only because it loaded a library, so the slowest are timed again.
    suspects = {
        seed: timer(_solve, model, trial_inputs(model, seed))
        for seed in sorted(times, key=times.__getitem__)[-_SUSPECTS:]
    }
    slowest = max(suspects, key=lambda seed: min(suspects[seed]() for _ in range(2)))
    what = "Slowest solve / `display` solve"
    found = [compare(what, suspects[slowest], timer(MODELS["display"].solve), at_most=10, case=name)]
    for what, by_seed in (("Dense search gains", gains), ("Local search gains", literal_gains)):
        worst = max(by_seed, key=by_seed.__getitem__)
        detail = f"{len(by_seed):,} plans, worst at seed {worst}"
        found.append(Measure(what, detail, max(by_seed[worst], 0), at_most=1e-6, case=name))
    print(f"\n{name}: {len(times) - plans:,} inputs were refused by name. Seed {slowest} was the slowest.")
    print(*found, sep="\n", flush=True)
    return found


def _solve(model: Model, inputs: Inputs) -> None:
    with suppress(InputError):
        model.solve(**inputs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", default=list(MODELS))
    parser.add_argument("--plans", type=int, default=2000, help="for each model")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    one_model = partial(measure, first_seed=arguments.first_seed, plans=arguments.plans)
    # The models with the smallest chunks take longest, so they start first.
    names = sorted(arguments.models, key=lambda name: MODELS[name].chunk_size)
    with ProcessPoolExecutor() as pool:
        measures = [each for found in pool.map(one_model, names) for each in found]
    print(f"\n{summary(measures)}")
    return int(not all(each.met for each in measures))


if __name__ == "__main__":
    sys.exit(main())

"""Random inputs for any model, and a search for better plans that knows nothing of its solver."""

import numpy as np

from models import InputError
from models.analysis.surfaces import decision_bounds
from models.core.numerics import round_to_step


def random_inputs(model, rng, spread=8.0, edges=0.08):
    """An example or the defaults, with each input up to `spread` times off, or at the edge of its range."""
    starts = [{}, *(example.inputs for example in model.examples)]
    inputs = {**model.defaults, **starts[rng.integers(len(starts))]}
    moved = rng.choice([0.3, 1.0])
    for name, field in model.inputs.items():
        value, valid = inputs[name], field.valid
        if field.choices:
            inputs[name] = str(rng.choice(list(field.choices)))
        elif rng.random() < edges:
            inputs[name] = rng.choice(
                [x for x in (valid.low, valid.high, 0, 1e-12, value) if x is not None and valid.holds(x)]
                or [None]
            )
        elif value is not None and rng.random() < moved:
            scaled = (value or field.default or 0) * spread ** rng.uniform(-1, 1)
            scaled = round(scaled) if field.whole else scaled
            inputs[name] = scaled if valid.holds(scaled) else value
    return inputs


def solvable_inputs(model, rng, spread=8.0):
    """Random inputs that the model accepts, and their best plan."""
    for _ in range(500):
        inputs = random_inputs(model, rng, spread)
        try:
            return inputs, model.solve(**inputs)
        except InputError:
            continue
    raise AssertionError(f"{model.id} refuses nearly every input")


def rival_plan(model, best, rng, held=(), points=3000, rounds=14):
    """The best allowed plan that a dense sample, then ever closer samples around its leaders, can find."""
    bounds = decision_bounds(model, best)
    free = [name for name in model.decisions if name not in held]
    low, high = np.array([bounds[name] for name in free], dtype=float).T
    whole = np.array([model.decisions[name].whole for name in free])
    steps = np.array([best.inputs.get(model.decisions[name].step, 0) for name in free], dtype=float)

    def scored(plans):
        with np.errstate(all="ignore"):
            plans = np.clip(round_to_step(np.where(whole, plans.round(), plans), steps), low, high)
        result = model.evaluate(**{**best.inputs, **best.decisions, **dict(zip(free, plans.T, strict=True))})
        return plans, np.where(result.allowed, result.profit, -np.inf)

    plans, profits = scored(_spread_over(low, high, rng, points))
    for step in range(rounds):
        order = np.argsort(-profits)[:12]
        leaders = plans[order]
        # The solver's own plan is polished too, so that a near miss cannot hide.
        centres = np.repeat([*leaders, [best.decisions[name] for name in free]], 16, axis=0)
        size = np.abs(centres) + 1e-3 * np.abs(centres).max(axis=1, keepdims=True)
        reach = size * 0.5**step * 10 ** rng.uniform(-2, 0, (len(centres), 1))
        reach = np.maximum(reach, 0.6 * steps)
        moves = (
            rng.normal(size=centres.shape) * np.where(whole, 0.6, reach) * (rng.random(centres.shape) < 0.8)
        )
        plans, profits = scored(np.vstack([leaders, centres + moves]))
    winner = profits.argmax()
    return {**best.decisions, **dict(zip(free, plans[winner].tolist(), strict=True))}, profits[winner]


def _spread_over(low, high, rng, count):
    """Points spread evenly, by ratio from each end and from zero, and on the edges."""
    shape = (count, len(low))
    near = (high - low) * 10 ** rng.uniform(-9, 0, shape)
    kinds = [
        rng.uniform(low, high, shape),
        low + near,
        high - near,
        near * rng.choice([-1, 1], shape),
        low,
        high,
    ]
    return np.choose(rng.choice(6, shape, p=[0.35, 0.3, 0.05, 0.2, 0.05, 0.05]), kinds)


def shortfall(best, profit):
    """How far `profit` beats the best plan's, in ratio. A profit near 0 is measured against its parts."""
    scale = max(abs(best.profit), 1e-6 * sum(map(abs, best.breakdown.values())), 1e-300)
    return (profit - best.profit) / scale

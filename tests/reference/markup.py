import math

from scipy.integrate import quad

from ._gamma import density_of_log, highest_log


def _expected(function, mean, variance, bend, tolerance):
    """Over a gamma delivery, integrated in the logarithm of its size. Below `bend`, `function` falls to 0."""
    if variance == 0:
        return function(mean)
    shape = mean**2 / variance
    density, middle = density_of_log(shape), math.log1p(1 / shape)
    tail = min(30 / shape, 30 + max(middle - math.log(bend / mean), 0))
    return quad(
        lambda t: function(mean * math.exp(t)) * density(t),
        middle - 9 / math.sqrt(shape + 1) - tail,
        highest_log(shape),
        points=[middle],
        epsabs=0,
        epsrel=tolerance,
        limit=200,
        full_output=True,
    )[0]


def profit(tolerance=1e-10, **v):
    order, decay = v["order_quantity"], v["decay_rate"]
    cost = max(v["list_cost"] - v["discount_slope"] * order, v["list_cost"] * (1 - v["deepest_discount"]))
    price = v["markup"] * cost
    demand = v["demand_rate"] * (price / v["reference_price"]) ** -v["price_elasticity"]
    mean = v["yield_mean"] * order
    variance = v["yield_variance_fixed"] + v["yield_variance_scaled"] * order**2

    def lasts(received):
        return math.log1p(decay * received / demand) / decay if decay else received / demand

    def stock_time(received):
        if decay * received / demand < 1e-8:
            return received**2 / (2 * demand)
        return (received - demand * lasts(received)) / decay

    bend = demand / decay if decay else mean
    cycle = _expected(lasts, mean, variance, bend, tolerance)
    holding = v["holding_rate"] * cost * _expected(stock_time, mean, variance, bend, tolerance)
    net = (price * demand * cycle - cost * mean - holding - v["order_cost"]) / cycle
    return net if v["objective"] == "net_profit" else net - mean * cost * v["capital_rate"] / 2

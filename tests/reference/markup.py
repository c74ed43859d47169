import math

from scipy.integrate import quad


def _expected(function, mean, variance):
    """Over a gamma delivery, integrated in the logarithm of its size. `function` is 0 at 0."""
    if variance == 0:
        return function(mean)
    shape, scale = mean**2 / variance, variance / mean
    constant, middle = math.lgamma(shape), math.log(shape + 1)

    def weighted(t):
        return function(scale * math.exp(t)) * math.exp(shape * t - math.exp(t) - constant)

    low = middle - 9 / math.sqrt(shape + 1) - 60 / (shape + 1)
    high = math.log(shape + 9 * math.sqrt(shape) + 45)
    return quad(weighted, low, high, points=[middle], epsabs=0, epsrel=1e-10, limit=200, full_output=1)[0]


def profit(**v):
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

    cycle = _expected(lasts, mean, variance)
    holding = v["holding_rate"] * cost * _expected(stock_time, mean, variance)
    net = (price * demand * cycle - cost * mean - holding - v["order_cost"]) / cycle
    return net if v["objective"] == "net_profit" else net - mean * cost * v["capital_rate"] / 2

import math

from scipy.integrate import solve_ivp


def profit(tolerance=1e-11, **v):
    price, cut_price, promotion = v["price"], v["markdown_price"], v["promotion"]
    ceiling, initial, response = v["demand_ceiling"], v["initial_demand"], v["price_response"]
    if v["reference_price"] is not None:
        factor = (price / v["reference_price"]) ** -v["price_elasticity"]
        ceiling, initial = ceiling * factor, initial * factor
        response *= factor * v["reference_price"] / price
    peak, end, scale, shape = v["peak_time"], v["season_length"], v["decay_scale"], v["decay_shape"]
    speed = v["growth_rate"] / ceiling

    def rising(time):
        return ceiling / (1 + (ceiling / initial - 1) * math.exp(-ceiling * speed * time))

    def falling(time):
        return 1 / (speed * (time - peak) + 1 / rising(peak)) + response * (price - cut_price)

    def backwards(demand, lift, spoiling, start, stop, stock):
        """The stock at `stop`, the stock-time and the unpromoted demand on the way there."""

        def rates(time, state):
            return [-lift * demand(time) - spoiling(time) * state[0], -state[0], -demand(time)]

        tiny = 1e-3 * tolerance * demand(start) * (start - stop)
        path = solve_ivp(rates, (start, stop), [stock, 0, 0], rtol=tolerance, atol=tiny, method="DOP853")
        return path.y[:, -1]

    def weibull(time):
        return scale * shape * time ** (shape - 1) if scale else 0

    at_peak, late_held, late_demand = backwards(falling, promotion, weibull, end, peak, 0)
    order, early_held, early_demand = backwards(rising, 1, lambda time: 0, peak, 0, at_peak)
    return (
        price * early_demand
        + cut_price * promotion * late_demand
        - v["unit_cost"] * order
        - v["order_cost"]
        - v["holding_cost"] * early_held
        - v["late_holding_cost"] * late_held
        - v["promotion_cost_scale"] * (promotion - 1) ** 2 * late_demand
        - (v["relabel_cost"] if cut_price < price else 0)
    )

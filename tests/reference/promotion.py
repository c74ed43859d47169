from scipy.integrate import solve_ivp


def profit(tolerance=1e-11, **v):
    demand = v["demand_rate"]
    if v["price_elasticity"]:
        demand *= (v["price"] / v["reference_price"]) ** -v["price_elasticity"]
    lot, selling = v["order_quantity"], demand * v["promotion"]

    def empty(time, state):
        return state[0]

    empty.terminal = True
    path = solve_ivp(
        lambda time, state: [-selling - v["decay_rate"] * state[0], state[0]],
        (0, 1.01 * lot / selling),
        [lot, 0],
        events=empty,
        rtol=tolerance,
        atol=1e-2 * tolerance * lot / (1 + v["decay_rate"] * lot / selling),  # the stock's size near the end
        method="DOP853",
    )
    cycle, stock_time = path.t_events[0][0], path.y_events[0][0][1]
    spend = v["promotion_cost_scale"] * (v["promotion"] - 1) ** 2 * demand ** v["promotion_cost_exponent"]
    if v["promotion_charged"] == "per_time":
        spend *= cycle
    costs = v["order_cost"] + v["unit_cost"] * lot + v["holding_cost"] * stock_time + spend
    of_cycle = v["price"] * selling * cycle - costs
    return of_cycle / cycle if v["objective"] == "per_time" else of_cycle

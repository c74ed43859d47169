"""Products that the tests of the product layer share."""

from models import MODELS
from models.core.estimate import Estimate
from models.product import Draft, describe

HONEY = {
    "price": 5, "unit_cost": 3, "order_cost": 30, "holding_cost": 0.05, "demand_rate": 400, "cut_lift": 0.3,
    "promotion:promotion_spend": 40, "promotion:promotion_lift": 0.2, "promotion:max_promotion": 2,
}  # fmt: skip
JAM = {
    "price": 20,
    "demand_rate": 1000,
    "unit_cost": 10,
    "order_cost": 100,
    "holding_cost": 0.2,
    "cut_lift": 0.25,
}
SEASON = {
    "markdown:initial_demand": 100, "markdown:demand_ceiling": 400, "markdown:growth_rate": 1,
    "markdown:peak_time": 6, "markdown:season_length": 10, "markdown:price_response": 20,
}  # fmt: skip


def product(model, facts=HONEY, name="Honey", time_unit="week", **draft):
    return describe(MODELS[model], Draft(name=name, facts=facts, time_unit=time_unit, **draft))


def price_fit(elasticity, spread=0.1, doubts=(), price=5):
    return Estimate(
        kind="price",
        values={"price": price, "demand": 400, "elasticity": elasticity, "spread": 0.2},
        uncertain=("elasticity",),
        covariance=((spread**2,),),
        price_range=(0.6 * price, 1.6 * price),
        doubts=doubts,
    )

"""Random facts of a small shop's product, for any model."""

from models.product.facts import form_fields


def _two_digits(x):
    return float(f"{x:.2g}")


def random_fact(key, random, price=5.0):
    """A sensible value, as a user would type it, for a product that sells at about this price."""
    low, high = {
        "price": (0.9 * price, 1.1 * price), "unit_cost": (0.4 * price, 0.6 * price), "order_cost": (10, 60),
        "holding_cost": (0.02, 0.1), "demand_rate": (200, 600), "cut_lift": (0.25, 0.45),
        "price_elasticity": (2.2, 3.5), "tax_rate": (0.05, 0.2), "spoilage": (0.02, 0.2), "decay_rate": (0.02, 0.2),
        "salvage_value": (0.05 * price, 0.3 * price), "demand_spread": (0.1, 0.3), "shelf_life": (1.5, 3),
        "lead_time": (0.2, 0.6), "min_order": (20, 100), "pack_size": (2, 12),
        "newsvendor:market_sd": (30, 80), "newsvendor:marketing_spend": (50, 200), "newsvendor:marketing_lift": (0.1, 0.3),
        "promotion:promotion_spend": (20, 120), "promotion:promotion_lift": (0.1, 0.3), "promotion:max_promotion": (1.2, 2),
        "markdown:initial_demand": (50, 100), "markdown:demand_ceiling": (300, 500), "markdown:build_time": (3, 5),
        "markdown:peak_time": (4, 6), "markdown:season_length": (8, 12), "markdown:markdown_share": (0.2, 0.3),
        "markdown:markdown_multiple": (1.6, 2.6), "markdown:max_promotion": (1.2, 2),
        "display:ads_lift": (0.03, 0.1), "display:ad_cost": (20, 60), "display:max_ads": (2, 5),
        "markup:delivery_spread": (0.02, 0.1), "offer:offer_length": (1, 3), "offer:supplier_funding": (0.1 * price, 0.2 * price),
        "clearance:stock": (3000, 6000), "clearance:time_left": (4, 8), "clearance:fading": (0.02, 0.1),
    }[key]  # fmt: skip
    x = _two_digits(random.uniform(low, high))
    return round(x) if key in ("pack_size", "display:max_ads", "clearance:time_left") else x


NEEDED = (
    "price", "unit_cost", "order_cost", "holding_cost", "demand_rate", "cut_lift", "newsvendor:market_sd",
    "markdown:initial_demand", "markdown:demand_ceiling", "markdown:build_time", "markdown:peak_time",
    "markdown:season_length", "markdown:markdown_share", "markdown:markdown_multiple", "offer:offer_length",
    "clearance:stock", "clearance:time_left",
)  # fmt: skip
OPTIONAL = (
    ("tax_rate",), ("spoilage",), ("salvage_value",), ("demand_spread",), ("shelf_life",), ("lead_time",),
    ("min_order",), ("newsvendor:marketing_spend", "newsvendor:marketing_lift"),
    ("promotion:promotion_spend", "promotion:promotion_lift"), ("promotion:max_promotion",), ("markdown:max_promotion",),
    ("display:ads_lift",), ("display:ad_cost",), ("display:max_ads",), ("markup:delivery_spread",),
    ("offer:supplier_funding",), ("clearance:fading",),
)  # fmt: skip


def random_facts(model, random):
    """Every fact that the model needs, and about half of those that it can do without."""
    keys = [*NEEDED, "pack_size", *(key for group in OPTIONAL if random.random() < 0.5 for key in group)]
    return {key: random_fact(key, random) for key in keys if key in form_fields(model)}

import math


def density_of_log(shape):
    """The density of ln(X/mean) for a gamma X, kept accurate for a very large shape."""
    if shape < 1e4:
        constant = shape * math.log(shape) - shape - math.lgamma(shape)
    else:
        constant = math.log(shape / (2 * math.pi)) / 2 - 1 / (12 * shape)
    return lambda t: math.exp(constant - shape * (math.expm1(t) - t))


def highest_log(shape):
    return math.log1p(9 / math.sqrt(shape) + 45 / shape)

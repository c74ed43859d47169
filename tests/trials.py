"""Random trials, of which `make quick` runs only the first few."""

import pytest


def trials(values, *, quick):
    """Parameters for a test. All but the first `quick` of them are marked `thorough`."""
    return [pytest.param(x, marks=() if at < quick else pytest.mark.thorough) for at, x in enumerate(values)]

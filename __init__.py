"""Joint stock, price and promotion decisions. The library is `shelflab.models`."""

__version__ = "1.2.0"

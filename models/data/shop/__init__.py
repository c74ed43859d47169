"""Decisions for a whole shop, with no model to choose: prices, past promotions and orders."""

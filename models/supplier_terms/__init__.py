"""A supplier's terms, written once: cases, minimums, bulk discounts, shelf life and lead time."""

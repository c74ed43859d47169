"""From any export to one sales table, with a row for each store, product and period, and an account of the file."""

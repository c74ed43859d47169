"""From the sales table to estimates, a stack of products at a time."""

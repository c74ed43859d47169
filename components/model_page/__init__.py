"""The page of any model: its answer, its inputs and its four tabs."""

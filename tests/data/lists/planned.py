def values_in(plans, row):
    """Everything that the product in this row was planned with, by name."""
    rows, at = plans.source, plans.frame.index.get_loc(row)
    return {**({} if rows.faults[at] else rows.scenario(at).inputs), **rows.at(at)}

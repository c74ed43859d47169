"""Declarations, results, errors and numerics that every model shares."""

"""Slow, literal versions of each profit, written apart from the fast ones.

Each module is named after its model and has `profit(tolerance, **values)`, which takes every input and
every decision as a scalar, and integrates to that relative tolerance. Where the decisions' own ranges hold
plans that are not allowed, `allowed(**values)` tells them apart.
"""

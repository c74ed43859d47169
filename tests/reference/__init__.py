"""Slow, literal versions of each profit, written apart from the fast ones.

Each module is named after its model and has `profit(**values)`, which takes every input and every
decision as a scalar.
"""

"""Analyses of any model."""

"""Saving scenarios in the visitor's browser, and the page that compares them."""

"""Plotly figures for the pages and the report, as plain dictionaries in Plotly's schema.

Building them that way takes a fraction of the time of `plotly.graph_objects`, which the tests use to
check them. They set no text or background colour, so that the page's theme can.
"""

"""The text, boxes, charts and downloads that all pages are made of."""

"""The two pages that work on a visitor's own files."""

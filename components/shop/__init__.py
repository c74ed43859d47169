"""The pages of My shop, which work on a visitor's own files."""

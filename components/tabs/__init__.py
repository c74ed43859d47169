"""The tabs of a model's page. Each has `show(bench)`."""

"""A user's own data: reading tables, fitting sales history, and planning product lists and a shop.

`__init__.pyi` lists the names. Each is loaded on first use, so that reading one typed number does not load pandas.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

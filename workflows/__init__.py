"""The Python entry points: complete a design, qualify it, sweep it, optimise it."""

import lazy_loader

# The public names are listed in __init__.pyi and load on first use, which keeps light commands quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

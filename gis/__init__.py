"""Geography: tables and layers in; surfaces, contours and maps out.

The public API is what `__init__.pyi` lists. Names load on first use, since every job of a
run is a process of its own and pays for each import.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

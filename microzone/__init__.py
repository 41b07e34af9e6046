"""The application. Its interface is the command line, the config and the results folder.

Its modules are internal; programs use the `hvsr` and `gis` libraries.
"""

from microzone.version import __version__

__all__ = ["__version__"]

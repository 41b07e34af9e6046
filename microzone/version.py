"""Versions of the package and of the results folder."""

__version__ = "0.1.0"
FORMAT_VERSION = 1

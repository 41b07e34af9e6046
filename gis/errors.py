"""The root exception of `gis`."""


class GisError(Exception):
    """Input that cannot be used. The message names the cause and the remedy."""

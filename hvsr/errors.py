"""The root exception of `hvsr`."""


class HvsrError(Exception):
    """Input that cannot be used. The message names the cause and the remedy."""

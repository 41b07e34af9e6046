"""Errors that the user can mend."""

from gis.errors import GisError
from hvsr.errors import HvsrError


class InputError(Exception):
    """Input that cannot be used. The message names the file, the place and the remedy."""


# These end a command with exit status 2 and no traceback.
INPUT_ERRORS = (InputError, GisError, HvsrError)

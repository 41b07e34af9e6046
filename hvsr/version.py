"""The version of the processing, apart from the code so that reading it imports nothing."""

# Raise this with any change that can alter a result: cached results are kept under it.
ALGORITHM_VERSION = 1

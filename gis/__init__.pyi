from .errors import GisError as GisError
from .grid import Grid as Grid

from .errors import HvsrError as HvsrError

"""A reader for each kind of file. `hvsr.read` chooses among them by content."""

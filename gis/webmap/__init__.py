"""A web map in one HTML file, which opens from disk with no network."""

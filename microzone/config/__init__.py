"""The config: a model for each section, and the loader that explains mistakes."""

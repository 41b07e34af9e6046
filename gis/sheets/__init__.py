"""Print maps on A4, as PDF and PNG."""

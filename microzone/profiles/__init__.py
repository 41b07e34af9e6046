"""Arrays and sections: their inputs, their tables and their figures."""

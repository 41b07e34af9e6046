"""The parts of the join stage: from picks and layers to the table that is kriged."""

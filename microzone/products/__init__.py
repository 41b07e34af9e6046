"""A run's maps as things to hand over: statistics, a QGIS project, a KMZ and print sheets."""

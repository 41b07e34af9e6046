"""Kriging that chooses its own model and states its own error.

`fit.fit_surface` turns stations into a validated `Surface`; `solve.predict` and
`raster.krige_grid` evaluate it.
"""

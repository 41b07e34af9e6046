"""Predicting at points. PyKrige solves for the residuals, a tile at a time; the drift is added."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pykrige.ok import OrdinaryKriging

from gis.errors import GisError
from gis.kriging.drift import design
from gis.kriging.fit import Surface
from gis.kriging.patches import Patch
from gis.kriging.reml import precision

# PyKrige holds some ten arrays of points by places, and inverts its matrix on every call.
POINTS_A_TILE = 2000


@dataclass(frozen=True)
class Prediction:
    """`value` is the median. `sd` is of ln(value) for a surface in logs, and includes the nugget:
    it is the error to expect against a new measurement."""

    value: NDArray
    sd: NDArray


def predict(
    surface: Surface,
    easting: ArrayLike,
    northing: ArrayLike,
    *,
    covariates: Mapping[str, ArrayLike] | None = None,
) -> Prediction:
    """The surface at some points. `covariates` must hold those that its drift uses."""
    points = np.column_stack([easting, northing]).astype(float)
    if not np.isfinite(points).all():
        raise GisError("Every point to predict at needs a finite easting and northing")
    return add_drift(surface, krige_fields(surface, points), drift_covariates(surface, covariates))


def drift_covariates(
    surface: Surface, covariates: Mapping[str, ArrayLike] | None
) -> dict[str, NDArray]:
    given, names = covariates or {}, surface.model.drift.names
    if absent := [name for name in names if name not in given]:
        raise GisError(f"The surface's drift needs these covariates: {', '.join(absent)}")
    return {name: np.asarray(given[name]) for name in names}


def krige_fields(surface: Surface, points: NDArray) -> NDArray:
    """All that varies smoothly. For each point: the kriged residual, its variance, and the
    drift's columns under the same weights."""
    fields = np.zeros((len(points), 2 + len(surface.model.drift.effects)))
    total = np.zeros((len(points), 1))
    for patch in surface.patches:
        near, weights = patch.weights(points)
        if len(near):
            fields[near] += weights[:, None] * _krige_patch(surface, patch, points[near])
            total[near, 0] += weights
    return fields / total


def add_drift(surface: Surface, fields: NDArray, covariates: Mapping[str, NDArray]) -> Prediction:
    mean, variance, drift = fields[:, 0], fields[:, 1], surface.model.drift
    if drift.terms:
        trend, added = drift.at(design(drift.terms, covariates, len(fields)), fields[:, 2:])
        mean, variance = mean + trend, variance + added
    sd = surface.model.sd_factor * np.sqrt(np.maximum(variance, 0))
    return Prediction(np.exp(mean) if surface.log else mean, sd)


def _krige_patch(surface: Surface, patch: Patch, points: NDArray) -> NDArray:
    variogram, places = surface.model.variogram, surface.points[patch.members]
    # In sills and ranges, so that the system is as well scaled for metres as for logs.
    kriging = OrdinaryKriging(
        *variogram.rescale(places).T,
        (surface.model.residuals - surface.model.excess)[patch.members],
        variogram_model="custom",
        variogram_function=lambda _, lag: 1 - variogram.correlation(lag),
        variogram_parameters=[],
        nlags=1,
        exact_values=False,  # else a cell whose centre is a station would be a spike
    )
    columns = surface.model.drift.columns[patch.members]
    if columns.size:
        inverse, mean_weights, _ = precision(places, variogram)
        dual, level = inverse @ columns, mean_weights @ columns
    fields = np.empty((len(points), 2 + columns.shape[1]))
    for start in range(0, len(points), POINTS_A_TILE):
        tile = slice(start, start + POINTS_A_TILE)
        residual, variance = kriging.execute("points", *variogram.rescale(points[tile]).T)
        fields[tile, 0], fields[tile, 1] = residual, variance * variogram.sill
        if columns.size:
            fields[tile, 2:] = level + variogram.between(points[tile], places) @ dual
    return fields

"""Simulated Gaussian fields, and textbook kriging to check ours against."""

from dataclasses import asdict

import numpy as np
from scipy.spatial.distance import cdist

from microzone.files import write_json


def scatter(count, seed=0, side_m=10_000):
    """Random positions, at the size of UTM coordinates."""
    return np.random.default_rng(seed).uniform(0, side_m, (count, 2)) + np.array([430e3, 9_110e3])


def gaussian_field(points, seed=0, range_m=4000, sd=0.5, noise=0.0, smooth=False):
    """An exponential field, or a Matérn 3/2 one."""
    lag = cdist(points, points) / range_m
    correlation = (1 + 4.744 * lag) * np.exp(-4.744 * lag) if smooth else np.exp(-3 * lag)
    covariance = sd**2 * correlation + (noise**2 + 1e-10) * np.eye(len(points))
    return np.linalg.cholesky(covariance) @ np.random.default_rng(seed).normal(size=len(points))


def textbook_kriging(among, between, variance, values):
    """Ordinary kriging by Lagrange multiplier, from the stations' covariances, theirs with the
    targets (stations by targets) and the targets' variance."""
    count = len(values)
    system = np.block([[among, np.ones((count, 1))], [np.ones((1, count)), np.zeros((1, 1))]])
    sides = np.vstack([between, np.ones(between.shape[1])])
    weights = np.linalg.solve(system, sides)
    return values @ weights[:count], np.sqrt(variance - (weights * sides).sum(axis=0))


def write_joined(folder, grid, points, values, name="f0", rows=None, cells=None, **covariates):
    """What the join stage hands to a krige job."""
    count = len(values)
    rows = list(range(count)) if rows is None else rows
    samples = {
        "row": rows,
        "label": [f"S{number}" for number in range(count)],
        "easting": points[:, 0].tolist(),
        "northing": points[:, 1].tolist(),
        "value": list(map(float, values)),
        "formation": [-1] * count,
        "elevation": [None] * count,
        "vs30": [None] * count,
    }
    samples |= {key: np.asarray(of).tolist() for key, of in covariates.items()}
    stations = 1 + max((row for row in rows if row is not None), default=0)
    write_json(folder / "_samples" / f"{name}.json", samples)
    write_json(folder / "_stations.json", {"status": ["ok"] * stations})
    write_json(folder / "_site.json", {"thickness": {"a": None, "sd_ln": None}})
    write_json(folder / "grid.json", asdict(grid))
    (folder / "_cells").mkdir()
    for layer, array in {"mask": np.ones(grid.shape, dtype=bool), **(cells or {})}.items():
        np.save(folder / "_cells" / f"{layer}.npy", array)

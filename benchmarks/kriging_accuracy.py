"""Error of ln(value) at stations left out of the whole fit: python benchmarks/kriging_accuracy.py

Ours against the mean and PyKrige's defaults, on real surveys and on simulated fields.
"""

import os
import sys
from pathlib import Path

import numpy as np
from pykrige.ok import OrdinaryKriging

CHECKOUT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(CHECKOUT))

from gis.kriging.fit import fit_surface  # noqa: E402
from gis.kriging.solve import predict  # noqa: E402
from tests.gis import real_surveys  # noqa: E402
from tests.gis.fields import gaussian_field, scatter  # noqa: E402

DATA = Path(os.environ.get("MICROZONE_TEST_DATA", CHECKOUT.parent / "shared" / "data"))
Z_90 = 1.6449
# Survey, covariates on offer, and how many ways it is cut into ten folds (None: one at a time).
SURVEYS = (
    ("oyo", ["geology"], None),
    ("oyo", [], None),
    ("brussels", [], 4),
    ("brussels", ["elevation"], 1),
    ("unpad", [], 4),
)
FIELDS = {
    "rough": {},
    "smooth": {"smooth": True},
    "rough, noisy": {"noise": 0.15},
}
FIELDS_BY_STATIONS = {12: 100, 24: 60, 200: 12}
TARGETS = 200


def fit(table, parameter, covariates):
    given = {name: table[name] for name in covariates}
    return fit_surface(table["easting"], table["northing"], table[parameter], covariates=given)


def errors(kept, held, parameter, covariates):
    """Of the mean, of PyKrige and of ours; and our sd."""
    at = held["easting"].to_numpy(), held["northing"].to_numpy()
    ours = predict(
        fit(kept, parameter, covariates), *at, covariates=held[covariates].to_dict("list")
    )
    plain = OrdinaryKriging(kept["easting"], kept["northing"], kept[parameter])
    # Kriged raw values can fall below zero, where they have no logarithm.
    theirs = np.maximum(plain.execute("points", *at)[0].data, kept[parameter].min())
    truth = np.log(held[parameter].to_numpy())
    guesses = np.log(kept[parameter]).mean(), np.log(theirs), np.log(ours.value)
    return np.array([*(truth - guess for guess in guesses), ours.sd])


def cross_validate(table, folds, *choice):
    parts = [errors(table[folds != k], table[folds == k], *choice) for k in np.unique(folds)]
    *methods, sd = np.hstack(parts)
    return [*np.sqrt(np.mean(np.square(methods), axis=1)), np.mean(np.abs(methods[-1]) < Z_90 * sd)]


def real():
    print("| survey | covariate | mean | PyKrige | ours | by split | 90% held | our own report |")
    for name, covariates, splits in SURVEYS:
        table = getattr(real_surveys, name)(DATA)
        orders = [
            np.random.default_rng(seed).permutation(len(table)) for seed in range(splits or 1)
        ]
        for parameter in ("f0", "a0"):
            cuts = (order % 10 if splits else order for order in orders)
            scores = np.array([cross_validate(table, cut, parameter, covariates) for cut in cuts])
            mean, theirs, ours, held = scores.mean(axis=0)
            report = fit(table, parameter, covariates).validation
            print(
                f"| {name} {parameter} | {', '.join(covariates)} | {mean:.3f} | {theirs:.3f} "
                f"| {ours:.3f} | {scores[:, 2].min():.3f}-{scores[:, 2].max():.3f} | {held:.0%} "
                f"| {report.rmse:.3f}, {report.coverage_90:.0%} |",
                flush=True,
            )


def simulate(stations, seed, noise=0.0, **field):
    """Share of true values within the 90% interval; true and reported mean squared error."""
    points = scatter(stations + TARGETS, seed)
    truth = gaussian_field(points, seed + 1000, **field)
    measured = truth + np.random.default_rng(seed + 2000).normal(0, noise, len(points))
    surface = fit_surface(*points[:stations].T, np.exp(measured[:stations]))
    mapped = predict(surface, *points[stations:].T)
    error, new_error = (np.log(mapped.value) - of[stations:] for of in (truth, measured))
    held = (np.mean(np.abs(each) < Z_90 * mapped.sd) for each in (error, new_error))
    return *held, np.mean(new_error**2), surface.validation.rmse**2


def simulated():
    print("\n| field | stations | true values held | measurements held | error | reported |")
    for name, field in FIELDS.items():
        for stations, count in FIELDS_BY_STATIONS.items():
            trials = [simulate(stations, seed, **field) for seed in range(count)]
            true, measured, error, reported = np.mean(trials, axis=0)
            print(
                f"| {name} | {stations} | {true:.0%} | {measured:.0%} "
                f"| {error**0.5:.3f} | {reported**0.5:.3f} |",
                flush=True,
            )


if __name__ == "__main__":
    real()
    simulated()

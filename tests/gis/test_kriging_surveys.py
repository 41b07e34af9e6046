"""Accuracy on real surveys, at stations left out of the whole fit."""

import numpy as np
import pytest
from pykrige.ok import OrdinaryKriging

from gis.kriging.fit import fit_surface
from tests.gis import real_surveys


def pykrige_error(table, parameter):
    folds = np.random.default_rng(0).permutation(len(table)) % (24 if len(table) < 60 else 10)
    errors = []
    for fold in np.unique(folds):
        kept, held = table[folds != fold], table[folds == fold]
        kriging = OrdinaryKriging(kept["easting"], kept["northing"], kept[parameter])
        predicted = kriging.execute("points", held["easting"], held["northing"])[0].data
        errors += list(np.log(predicted / held[parameter]))
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize(
    ("survey", "f0_limit"), [("oyo", 0.60), ("brussels", 0.083), ("unpad", np.inf)]
)
def test_errors_and_intervals(data, survey, f0_limit):
    table = getattr(real_surveys, survey)(data)
    covariates = {"geology": table["geology"]} if survey == "oyo" else {}
    for parameter, limit in (("f0", f0_limit), ("a0", np.inf)):
        values = table[parameter]
        surface = fit_surface(table["easting"], table["northing"], values, covariates=covariates)
        check = surface.validation
        assert check.rmse <= limit
        assert check.rmse <= 1.02 * pykrige_error(table, parameter)
        assert check.rmse <= 1.05 * check.rmse_mean_only
        assert 0.85 <= check.coverage_90 <= 0.96
        if survey == "oyo":
            assert bool(surface.model.drift.terms) == check.better_than_mean == (parameter == "f0")

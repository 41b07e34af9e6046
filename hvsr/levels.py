"""How high a horizon's peak stands from station to station, and where it drops."""

from collections.abc import Mapping
from math import log
from statistics import median

import numpy as np

from hvsr.neighbourhood import Neighbourhood
from hvsr.peaks import Peak, weight

LEAST_SPREAD = 0.06  # of ln(amplitude): a few stations may agree more closely by chance
ERRORS = 1.5  # the standard errors that are taken off a drop
SLOPE_WEIGHT = 10  # as so many stations that show no slope, so that a few cannot make one

Stations = Mapping[int, Peak]


def amplitude_at(stations: Stations, quantile: float) -> float:
    amplitudes = sorted(peak.amplitude for peak in stations.values())
    return amplitudes[round(quantile * (len(amplitudes) - 1))]


def scatter(stations: Stations, places: Neighbourhood) -> float:
    """The standard deviation of ln(amplitude), as next neighbours show it.

    Few of them have a step between them, so a step does not widen it.
    """
    logs = {n: log(peak.amplitude) for n, peak in stations.items()}
    pairs = ((n, other) for n in logs for other in places.near[n][:3] if other in logs)
    # Half of the differences of two normal values are under 0.95 standard deviations.
    return median([abs(logs[n] - logs[other]) for n, other in pairs] or [0]) / 0.95


def share_kept(first: Stations, second: Stations, places: Neighbourhood) -> float:
    """The peak's weight at the second stations as a share of that at the first, at the most.

    The weight counts the score too, since wind can make humps that are high but not sound.
    A slope that runs through both groups is allowed for, since a basin's peak changes smoothly.
    """
    logs = np.log([weight(peak) for peak in (*first.values(), *second.values())])
    places_m = places.positions_m[[*first, *second]]
    offsets = (places_m - places_m.mean(0)) / max(1.0, places_m.std(0).max())
    terms = np.column_stack([np.arange(len(logs)) >= len(first), np.ones(len(logs)), offsets])
    covariance = np.linalg.inv(terms.T @ terms + SLOPE_WEIGHT * np.diag([0, 0, 1, 1]))
    fit = covariance @ terms.T @ logs
    spread = np.sqrt(np.sum((logs - terms @ fit) ** 2) / max(1, len(logs) - 3))
    return float(np.exp(fit[0] + ERRORS * max(LEAST_SPREAD, spread) * np.sqrt(covariance[0, 0])))

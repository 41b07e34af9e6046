"""The peak picker beside "take the highest peak", on simulated and on labelled curves.

python -m benchmarks.picker [SITES]    the tables of the docs, with 100 sites in each family
python -m benchmarks.picker scale      the picks stage on 2,000 and on 20,000 stations
"""

import os
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from hvsr import Settings, process_station
from hvsr.candidates import Candidates
from hvsr.horizons import follow
from hvsr.peaks import highest_hz
from hvsr.verdict import judge
from microzone.engine.job import Job
from microzone.results.folder import Results
from microzone.results.measured import FOLDER, Measured
from microzone.results.picks import Pick, read_picks
from microzone.stages.hvsr import store
from microzone.stages.picks import stage
from tests.hvsr import families, layered
from tests.hvsr.families import is_right
from tests.hvsr.synthetic import write_hv

CHECKOUT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("MICROZONE_TEST_DATA", CHECKOUT.parent / "shared" / "data"))
SEED = 2026
BAND_HZ = (0.2, 25)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def baseline(result):
    """The highest peak of the same curve, or no f0 where that is under SESAME's least of 2."""
    curve = result.curve
    top_hz = float(highest_hz(curve.frequency_hz, curve.mean[None], BAND_HZ)[0])
    return top_hz if curve.at(top_hz)[0] >= 2 else None


def score(name, results, truths):
    right = np.array([is_right(r.f0, hz) for r, hz in zip(results, truths, strict=True)])
    plain = sum(is_right(baseline(r), hz) for r, hz in zip(results, truths, strict=True))
    status = np.array([result.status for result in results])
    wrong = [(~right & (status == each)).sum() for each in ("ok", "flagged")]
    row(name, len(right), right.sum(), plain, *wrong, (right & (status == "flagged")).sum())


def single_stations(count):
    heading(
        "sites",
        "count",
        "right",
        "highest peak: right",
        "wrong, `ok`",
        "wrong, flagged",
        "right, flagged",
    )
    for family in layered.FAMILIES:
        rng = np.random.default_rng(SEED)
        sites = [family(rng) for _ in range(count)]
        results = [judge(families.measure(site, rng)) for site in sites]
        score(f"simulated: {family.__name__.replace('_', ' ')}", results, [s.f0 for s in sites])
    labelled("SESAME", "sesame2004", "f0")
    labelled("New Zealand", "nz_ehvsr", "f0_either")


def labelled(name, folder, column):
    if not (DATA / "picks" / folder).exists():
        return
    labels = pd.read_csv(DATA / "picks" / folder / "labels.csv").dropna(subset=column)
    curves = pd.read_csv(DATA / "picks" / folder / "curves.csv").groupby("id")
    with tempfile.TemporaryDirectory() as scratch:
        results = {}
        for id in labels["id"]:
            rows = curves.get_group(id)
            path = write_hv(Path(scratch) / "a.hv", rows.frequency_hz, rows.hv, rows.sigma_a)
            results[id] = process_station(path)
    for kind, some in labels.groupby(labels[column] == "none"):
        truths = [None if kind else float(hz) for hz in some[column]]
        score(
            f"{name}, with {'no' if kind else 'an'} f0", [results[id] for id in some["id"]], truths
        )


def surveys(count):
    heading(
        "simulated surveys", "stations", "right alone", "right in the survey", "made wrong",
        "true error", "left-out error, all stations", "left-out error, own picks only",
    )  # fmt: skip
    for layout in layered.SURVEYS:
        parts = [one_survey(layout, np.random.default_rng(SEED + n)) for n in range(count)]
        true, alone, final, predicted, blind = np.log(np.hstack(parts))
        right_alone, right = (np.abs(f0 - true) < np.log(1.25) for f0 in (alone, final))
        errors = [blind - true, predicted - final, (predicted - final)[final == alone]]
        row(
            layout.__name__.replace("_", " "),
            len(true),
            f"{right_alone.mean():.1%}",
            f"{right.mean():.1%}",
            (right_alone & ~right).sum(),
            *(f"{np.sqrt(np.nanmean(each**2)):.3f}" for each in errors),
        )


def one_survey(layout, rng):
    """Each station is predicted from the others' picks, and from picks that never saw it."""
    positions_m, sites = layout(rng)
    own = [Candidates.of(judge(families.measure(site, rng))) for site in sites]
    final, predicted, blind = followed(positions_m, own), [], []
    for index, place_m in enumerate(positions_m):
        others_m = np.delete(positions_m, index, 0)
        unseen = followed(others_m, own[:index] + own[index + 1 :])
        predicted.append(interpolated(place_m, others_m, np.delete(final, index)))
        blind.append(interpolated(place_m, others_m, unseen))
    return np.array([[s.f0 for s in sites], [c.f0 for c in own], final, predicted, blind], float)


def followed(positions_m, own):
    pairs = zip(follow(positions_m, own), own, strict=True)
    return np.array([c.peak.frequency_hz if c.peak else each.f0 for c, each in pairs], float)


def interpolated(place_m, positions_m, f0):
    """By the inverse squared distances to the six nearest picks, in logs."""
    picked = np.isfinite(f0)
    distances, nearest = KDTree(positions_m[picked]).query(place_m, 6)
    return np.exp(np.average(np.log(f0[picked])[nearest], weights=distances**-2))


def scale(counts):
    """One simulated basin is laid side by side until there are enough stations."""
    rng = np.random.default_rng(SEED)
    positions_m, sites = families.patchy_basin(rng)
    measured = [families.measure(site, rng) for site in sites]
    heading("stations", "picks changed", "CPU time", "peak memory of the process")
    for count in counts:
        with tempfile.TemporaryDirectory() as scratch:
            job = tiled_job(Path(scratch), positions_m, measured, count)
            start = time.process_time()
            stage.run(job)
            spent_s = time.process_time() - start
            peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            picks = read_picks(Results([job.folder])).values()
            changed = sum(pick.picked_by == "neighbours" for pick in picks)
            row(f"{count:,}", f"{changed:,}", f"{spent_s:.1f} s", f"{peak_mb:.0f} MB")


def tiled_job(folder, positions_m, measured, count):
    batch, results = Job("", folder / "hvsr", Results([])), list(map(judge, measured))
    records = [Measured(Pick.from_columns(r.columns()), Candidates.of(r)) for r in results]
    stations, size = [], len(measured)
    for index in range(count):
        tile, kind = divmod(index, size)
        lon, lat = (positions_m[kind] + 2800 * np.array(divmod(tile, 20))) / 111_195
        stations.append(
            {"id": str(index), "station": str(index), "survey_index": 0, "lon": lon, "lat": lat}
        )
        for suffix in ("npz", "hv"):
            path = batch.path(f"{FOLDER}/{index}.{suffix}")
            if tile:
                os.link(path.with_stem(str(kind)), path)
            else:
                path.write_bytes(
                    store.pack(measured[kind])
                    if suffix == "npz"
                    else results[kind].hv_text().encode()
                )
    for first in range(0, count, 150):
        indices = range(first, min(first + 150, count))
        batch.write_json(f"{FOLDER}/b{first}.json", {str(i): records[i % size] for i in indices})
    data = {"hvsr": [Settings().model_dump()], "stations": stations}
    return Job("picks", folder / "picks", Results([batch.folder]), data=data)


if __name__ == "__main__":
    if sys.argv[1:2] == ["scale"]:
        scale(list(map(int, sys.argv[2:])) or [2000, 20_000])
    else:
        sites = int(sys.argv[1]) if sys.argv[1:] else 100
        single_stations(sites)
        surveys(max(1, sites // 20))

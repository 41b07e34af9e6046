"""The peak picker beside "take the highest peak", on simulated and on labelled curves.

python -m benchmarks.picker [SITES]    the tables of the docs, with 100 sites in each family
python -m benchmarks.picker scale      the picks stage on 2,000 and on 20,000 stations
"""

import os
import resource
import sys
import tempfile
import time
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from benchmarks import held_out_sites, held_out_surveys
from hvsr import Settings, process_station
from hvsr.candidates import Candidates
from hvsr.horizons import follow, with_choice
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


SCORES = ("count", "right", "baseline right", "wrong, `ok`", "wrong, flagged", "right, flagged")


def scores(results, truths):
    right = np.array([is_right(r.f0, hz) for r, hz in zip(results, truths, strict=True)])
    plain = sum(is_right(baseline(r), hz) for r, hz in zip(results, truths, strict=True))
    status = np.array([result.status for result in results])
    wrong = [(~right & (status == each)).sum() for each in ("ok", "flagged")]
    return len(right), right.sum(), plain, *wrong, (right & (status == "flagged")).sum()


def single_stations(count):
    heading("each station alone", *SCORES)
    for family in held_out_sites.FAMILIES:
        rng = np.random.default_rng(SEED)
        sites = [family(rng) for _ in range(count)]
        results = [judge(families.measure(site, rng)) for site in sites]
        row(f"simulated: {named(family)}", *scores(results, [site.f0 for site in sites]))
    labelled("SESAME", "sesame2004", "f0")
    labelled("New Zealand", "nz_ehvsr", "f0_either")


def named(family):
    return family.__name__.replace("_", " ")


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
        picks = [results[id] for id in some["id"]]
        row(f"{name}, with {'no' if kind else 'an'} f0", *scores(picks, truths))


def surveys(count):
    """A station is pulled if its neighbours move it to a peak that is not of its own horizon."""
    heading("simulated surveys", *SCORES, "right alone", "pulled")
    errors = {}
    # On rough bedrock, picks that agree with their neighbours are most likely to flatter a map.
    for layout in (*held_out_surveys.SURVEYS, layered.rough_bedrock):
        parts = [one_survey(layout, np.random.default_rng(SEED + n)) for n in range(count)]
        truths, alone, final, predictions = ([*chain(*each)] for each in zip(*parts, strict=True))
        moved = np.array([result.picked_by == "neighbours" for result in final])
        astray = [not is_right(r.f0, hz, 1.5) for r, hz in zip(final, truths, strict=True)]
        row(named(layout), *scores(final, truths), scores(alone, truths)[1], (moved & astray).sum())
        true, picked = np.log(np.array([truths, [result.f0 for result in final]], float))
        seen, blind = np.log(predictions).T
        errors[named(layout)] = blind - true, seen - picked, (seen - picked)[~moved]
    heading("simulated surveys", "true error", "left out, all stations", "left out, own picks only")
    for name, kinds in errors.items():
        row(name, *(f"{np.sqrt(np.nanmean(each**2)):.3f}" for each in kinds))


def one_survey(layout, rng):
    """Each station is also predicted from the others' picks, and from picks that never saw it."""
    positions_m, sites = layout(rng)
    measured = [families.measure(site, rng) for site in sites]
    alone = list(map(judge, measured))
    own = list(map(Candidates.of, alone))
    choices = follow(positions_m, own)
    final = list(map(with_choice, measured, choices, (result.f0 for result in alone)))
    picks, predictions = np.array([result.f0 for result in final], float), []
    for index, place_m in enumerate(positions_m):
        others_m = np.delete(positions_m, index, 0)
        both = np.delete(picks, index), followed(others_m, own[:index] + own[index + 1 :])
        predictions.append([interpolated(place_m, others_m, each) for each in both])
    return [site.f0 for site in sites], alone, final, predictions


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
        surveys(max(1, sites // 10))

"""An array's results as files."""

import csv
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hvsr.array.analysis import Analysis
from hvsr.array.likelihood import EDGES_HZ
from hvsr.array.measures import Z_90, Estimate
from hvsr.array.profile import rayleigh_velocity
from hvsr.array.spac import rings
from microzone.config.arrays import Array
from microzone.job import Job
from microzone.quantities import QUANTITIES

DRAWN_MODELS = 60
DEPTH_STEPS = 200


def summarise(array: Array, analysis: Analysis | None, doubts: Sequence[str]) -> dict[str, Any]:
    """Every key is always there; None is what the data do not resolve."""
    status = "excluded" if analysis is None else "flagged" if doubts else "ok"
    summary: dict[str, Any] = {"name": array.name, "lon": array.lon, "lat": array.lat}
    summary |= {"status": status, "reason": "; ".join(doubts)}
    measures = analysis.measures if analysis else None
    for name in ("vs30", "vs_mean", "bedrock_depth_m", "sediment_vs"):
        summary |= _estimate(name, getattr(measures, name, None))
    summary |= _site_classes(summary["vs30"])
    for name in ("bedrock_below_m", "resolved_depth_m"):
        summary[name] = _rounded(getattr(measures, name, None))
    return summary | {
        "bedrock_vs_m_s": array.bedrock_vs_m_s,
        "f0_hz": analysis and _rounded(analysis.f0_hz),
        "low_hz": analysis and _rounded(analysis.curve.frequency_hz[0]),
        "high_hz": analysis and _rounded(analysis.curve.frequency_hz[-1]),
        "sensors": analysis and len({s for each in analysis.coherencies for s in each.sensors}),
        "sessions": analysis and len(analysis.coherencies),
        "models": analysis and len(analysis.family.profiles),
        "misfit": analysis and _rounded(analysis.family.misfits[0]),
    }


def write_tables(job: Job, analysis: Analysis) -> None:
    folder = f"arrays/{job.name}"
    curve, family = analysis.curve, analysis.family
    spread = np.exp(Z_90 * curve.sd_ln)
    dispersion = {
        "frequency_hz": curve.frequency_hz,
        "velocity_m_s": curve.velocity_m_s,
        "velocity_low_m_s": curve.velocity_m_s / spread,
        "velocity_high_m_s": curve.velocity_m_s * spread,
        "sd_ln": curve.sd_ln,
        "wavelength_m": curve.wavelength_m,
    }
    _write_columns(job.path(f"{folder}/dispersion.csv"), dispersion)

    depth_m = np.linspace(0, analysis.measures.resolved_depth_m, DEPTH_STEPS + 1)
    vs = np.array([profile.vs_at(depth_m) for profile in family.profiles])
    low, median, high = np.quantile(vs, [0.05, 0.5, 0.95], axis=0)
    profile = {"depth_m": depth_m, "vs_m_s": median, "vs_low_m_s": low, "vs_high_m_s": high}
    _write_columns(job.path(f"{folder}/profile.csv"), profile)

    layers = (
        (number, misfit, *layer)
        for number, (misfit, model) in enumerate(
            zip(family.misfits, family.profiles, strict=True), 1
        )
        for layer in np.transpose([model.tops_m, model.vs_m_s, model.vp_m_s, model.density_g_cm3])
    )
    headers = ("model", "misfit", "top_m", "vs_m_s", "vp_m_s", "density_g_cm3")
    _write_rows(job.path(f"{folder}/models.csv"), headers, layers)

    found = [
        (number, ring)
        for number, each in enumerate(analysis.coherencies, 1)
        for ring in rings(each, EDGES_HZ[: np.searchsorted(EDGES_HZ, each.frequency_hz[-1])])
    ]
    coefficients = (
        (number, ring.radius_m, ring.pairs, *point)
        for number, ring in found
        for point in zip(ring.frequency_hz, ring.coefficient, strict=True)
    )
    headers = (
        "session",
        "radius_m",
        "pairs",
        "frequency_hz",
        "spac",
    )
    _write_rows(job.path(f"{folder}/spac.csv"), headers, coefficients)

    drawn = family.profiles[:: -(-len(family.profiles) // DRAWN_MODELS)]
    job.write_json(
        f"_arrays/{job.name}.json",
        {
            "positions_m": [each.positions_m.tolist() for each in analysis.coherencies],
            "dispersion": _lists(dispersion),
            "profile": _lists(profile),
            "rings": [
                {"radius_m": ring.radius_m, "pairs": ring.pairs}
                | _lists({"frequency_hz": ring.frequency_hz, "spac": ring.coefficient})
                for _, ring in found
            ],
            "models": [
                _lists(
                    {
                        "top_m": model.tops_m,
                        "vs_m_s": model.vs_m_s,
                        "velocity_m_s": rayleigh_velocity(model, curve.frequency_hz),
                    }
                )
                for model in drawn
            ],
        },
    )


def _estimate(name: str, estimate: Estimate | None) -> dict[str, float | None]:
    stem = name.removesuffix("_m")
    keys = {name: "value", f"{stem}_low": "low", f"{stem}_high": "high", f"{stem}_sd_ln": "sd_ln"}
    return {key: _rounded(getattr(estimate, field, None)) for key, field in keys.items()}


def site_class(vs30: float, scheme: str = "nehrp") -> str:
    classes = next(each for each in QUANTITIES["vs30"].classes if each.name == scheme)
    return classes.names[bisect_right(classes.breaks, vs30)].partition(",")[0]


def _site_classes(vs30: float | None) -> dict[str, str | None]:
    keys = {"site_class": "nehrp", "site_class_sni1726": "sni1726", "site_class_ec8": "ec8"}
    return {key: site_class(vs30, scheme) if vs30 else None for key, scheme in keys.items()}


def _rounded(value: float | None) -> float | None:
    return None if value is None or not np.isfinite(value) else float(f"{value:.4g}")


def _lists(columns: dict[str, Any]) -> dict[str, list[float | None]]:
    return {name: [_rounded(value) for value in column] for name, column in columns.items()}


def _write_columns(path: Path, columns: dict[str, Any]) -> None:
    _write_rows(path, columns, zip(*columns.values(), strict=True))


def _write_rows(path: Path, headers: Iterable[str], rows: Iterable[Iterable[float]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(headers)
        writer.writerows([f"{cell:.5g}" for cell in row] for row in rows)

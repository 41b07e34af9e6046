"""The methods, written from the settings that were used."""

from collections.abc import Iterator, Sequence

from hvsr.settings import Settings
from microzone.engine.job import Job
from microzone.messages.translator import Translator
from microzone.pages.numbers import is_number
from microzone.pages.stations import Row
from microzone.results.ground import load_ground
from microzone.results.picks import read_picks
from microzone.results.site import Site, load_site


def methods(job: Job, used: Sequence[Row], t: Translator) -> list[str]:
    """Paragraphs: the peaks, the site parameters, the maps."""
    site = load_site(job.results)
    paragraphs = [
        [
            t("Survey “{name}”:", name=name) if len(site.surveys) > 1 else "",
            *_processing(Settings.model_validate(settings), t),
        ]
        for name, settings in site.hvsr.items()
    ]
    paragraphs += [list(_parameters(job, site, used, t)), list(_mapping(job, used, t))]
    return [" ".join(filter(None, sentences)) for sentences in paragraphs]


def _processing(settings: Settings, t: Translator) -> Iterator[str]:
    yield t(
        "Ambient noise was analysed by the horizontal-to-vertical spectral ratio (H/V, Nakamura's "
        "method), in windows of {window:g} s with a cosine taper of {taper:g}% on each side.",
        window=settings.window_s,
        taper=100 * settings.taper,
    )
    if settings.lengthen_windows:
        yield t("Where a low peak needed it, the windows were longer and the curve started lower.")
    if settings.overlap:
        yield t("Windows overlapped by {share:g}%.", share=100 * settings.overlap)
    if band := settings.bandpass_hz:
        yield t("Signals were filtered to {low:g}–{high:g} Hz.", low=band[0], high=band[1])
    yield from _rejection(settings, t)
    horizontals = {
        "squared_average": "√((N² + E²) / 2)",
        "geometric_mean": "√(N E)",
        "arithmetic_mean": "(N + E) / 2",
        "total_energy": "√(N² + E²)",
    }
    yield t(
        "The horizontals were combined as {formula} and the spectra smoothed by the Konno-Ohmachi "
        "window with b = {b:g}. A station's curve is the geometric mean of at least {n} windows, "
        "at {count} frequencies from {min_hz:g} to {max_hz:g} Hz.",
        formula=horizontals[settings.horizontals],
        b=settings.smoothing_b,
        n=settings.min_windows,
        **settings.frequencies.model_dump(),
    )
    if band := settings.search_hz:
        yield t("Peaks were sought from {low:g} to {high:g} Hz.", low=band[0], high=band[1])
    if settings.peak == "survey":
        yield t(
            "Of several credible peaks, the lowest that neighbouring stations share was taken, "
            "unless it seemed to come from deeper ground beyond a step."
        )
    if settings.peak == "lowest":
        yield t("Of several credible peaks, the lowest in frequency was taken.")
    yield t("Curves and peaks were checked by the SESAME (2004) criteria.")


def _rejection(settings: Settings, t: Translator) -> Iterator[str]:
    if settings.rejection in ("sta_lta", "both"):
        yield t(
            "Windows were rejected where STA/LTA ({sta_s:g} s over {lta_s:g} s) left the range "
            "{min_ratio:g}–{max_ratio:g}.",
            **settings.sta_lta.model_dump(),
        )
    if settings.rejection in ("frequency_domain", "both"):
        yield t(
            "Windows whose peak lay over {sd:g} standard deviations from the median peak were "
            "rejected (Cox et al. 2020).",
            sd=settings.frequency_domain_sd,
        )
    if settings.rejection == "none":
        yield t("Windows were not screened for transients.")
    elif settings.reject_clipped:
        yield t("Windows with clipped samples were rejected.")


def _parameters(job: Job, site: Site, used: Sequence[Row], t: Translator) -> Iterator[str]:
    def known(name: str) -> bool:
        return any(is_number(row[name]) for row in used)

    picks = read_picks(job.results)
    if given := sum(row["id"] not in picks for row in used):
        yield t(
            "At {n} of the {total} stations used, the result was taken from the station table, "
            "and not checked against a recording.",
            n=given,
            total=len(used),
        )
    if job.config.site.clear_peaks_only:
        yield t("Stations without a clear peak were excluded.")
    elif given < len(used):
        yield t("Stations without a clear peak were mapped, and marked as doubtful.")
    if known("kg"):
        yield t("From the peak's frequency f0 and amplitude A0, Kg is A0² / f0.")
    if known("thickness"):
        yield t(site.thickness.method)
    if known("vb"):
        yield t("Vb is A0 × Vs, and Kg(strain) is 10⁶ A0² / (π² f0 Vb), with Vb in cm/s.")


def _mapping(job: Job, used: Sequence[Row], t: Translator) -> Iterator[str]:
    config, grid = job.config, job.results.grid
    if config.revisits.use == "newest":
        yield t(
            "Of stations within {m:g} m of each other, the newest survey's were used.",
            m=config.revisits.within_m,
        )
    elif any(row.get("visits", 1) > 1 for row in used):
        yield t(
            "Stations within {m:g} m of each other were combined as one place.",
            m=config.revisits.within_m,
        )
    yield t(
        "The maps have {columns} × {rows} cells of {cell_m:g} m in {crs}. The section on trust "
        "says how each was made.",
        **vars(grid),
    )
    if ground := load_ground(job.results):
        yield t(ground.method)
    if config.kriging.drift == "auto":
        yield t("Geology, elevation and Vs30 guide a map only where they predict it better.")
    if config.grid.max_distance_m:
        yield t("Cells over {m:g} m from any station are not mapped.", m=config.grid.max_distance_m)
    else:
        yield t("Cells far from any station are not mapped.")

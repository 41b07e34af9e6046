"""How a recording is turned into an H/V curve and a peak."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from hvsr.errors import HvsrError
from phrasing import Message, phrase

Horizontals = Literal["squared_average", "geometric_mean", "arithmetic_mean", "total_energy"]


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= band[0] < band[1]:
        raise ValueError(phrase("give [low, high] in Hz, with 0 <= low < high"))
    return band


Band = Annotated[tuple[float, float], AfterValidator(_rising)]


class SettingsError(ValidationError, HvsrError):
    """A setting that cannot be used. It is also pydantic's ValidationError."""


class _Model(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        defer_build=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    if not TYPE_CHECKING:  # so that a type checker still sees each key

        def __init__(self, /, **keys: Any) -> None:
            try:
                super().__init__(**keys)
            except ValidationError as error:
                raise SettingsError.from_exception_data(error.title, error.errors()) from None

        __init__.__pydantic_base_init__ = True  # pydantic need not call it to validate a config


class Frequencies(_Model):
    min_hz: float = Field(default=0.2, gt=0, description="The lowest frequency of the curve.")
    max_hz: float = Field(
        default=25, gt=0, description="The highest; a curve also ends at Nyquist."
    )
    count: int = Field(default=256, ge=16, le=8192, description="How many, evenly spaced in log.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min_hz >= self.max_hz:
            raise ValueError(phrase("min_hz must be below max_hz"))
        return self


class StaLta(_Model):
    sta_s: float = Field(default=1, gt=0, le=600, description="Length of the short-term average.")
    lta_s: float = Field(default=30, gt=0, le=86400, description="Length of the long-term average.")
    min_ratio: float = Field(
        default=0, ge=0, lt=1, description="Reject where STA/LTA falls below this."
    )
    max_ratio: float = Field(default=4, gt=1, description="Reject where STA/LTA rises above this.")
    max_level: float | None = Field(
        default=4,
        gt=1,
        description="Reject a long disturbance, where the motion stays this many times above the "
        "recording's quiet level. null: keep it.",
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.sta_s >= self.lta_s:
            raise ValueError(phrase("sta_s must be shorter than lta_s"))
        return self


class Settings(_Model):
    """The processing recipe. Each field is a key of the config's `hvsr` section.

    Lengths of time are in seconds and frequencies in Hz. config/config.yaml lists every key with
    its default and meaning.

    Examples
    --------
    >>> Settings(window_s=60, horizontals="geometric_mean").smoothing_b
    40.0
    """

    window_s: float = Field(default=25.0, ge=1, le=3600, description="Window length.")
    lengthen_windows: bool = Field(
        default=True,
        description="Use longer windows at a station whose peak has under ten cycles in one, and "
        "carry the default curve down to 0.08 Hz over a very deep basin. "
        "It is false by default where window_s is given.",
    )
    overlap: float = Field(
        default=0.0, ge=0, le=0.75, description="Fraction shared by adjacent windows."
    )
    taper: float = Field(
        default=0.05, ge=0, le=0.5, description="Cosine taper, fraction on each side."
    )
    smoothing_b: float = Field(
        default=40.0, ge=5, le=1000, description="Konno-Ohmachi constant; smaller is smoother."
    )
    horizontals: Horizontals = Field(
        default="squared_average",
        description="squared_average, geometric_mean, arithmetic_mean or total_energy.",
    )
    bandpass_hz: Band | None = Field(
        default=None, description="[low, high] of a Butterworth filter; peaks are sought inside it."
    )
    frequencies: Frequencies = Field(
        default_factory=Frequencies, description="Where the curve is computed."
    )
    search_hz: Band | None = Field(
        default=None, description="[low, high] in which to seek peaks. null: the whole curve."
    )
    peak: Literal["survey", "dominant", "lowest"] = Field(
        default="survey",
        description="Which credible peak is f0. survey: the lowest that the neighbours share. "
        "dominant or lowest: each station is picked alone.",
    )
    sesame_band: Literal["near_f0", "whole"] = Field(
        default="near_f0",
        description="Where SESAME's criteria seek each window's peak. near_f0: within a factor "
        "1.5 of f0. whole: in the whole search band, as Geopsy does unless it is given a range.",
    )
    rejection: Literal["sta_lta", "frequency_domain", "both", "none"] = Field(
        default="sta_lta",
        description="How windows are rejected: sta_lta, frequency_domain, both or none.",
    )
    sta_lta: StaLta = Field(default_factory=StaLta, description="The anti-trigger.")
    frequency_domain_sd: float = Field(
        default=2.0,
        ge=1,
        description="Keep windows whose peak is within this many standard deviations.",
    )
    reject_clipped: bool = Field(
        default=True, description="Reject windows that hold clipped samples."
    )
    min_windows: int = Field(default=10, ge=2, description="A station with fewer is excluded.")
    directional: bool = Field(
        default=False, description="Also give the peak's azimuth and anisotropy."
    )
    channels: tuple[str, str, str] | None = Field(
        default=None, description="[vertical, north, east], where the channels' names do not tell."
    )
    columns: tuple[str, ...] | None = Field(
        default=None, description="Names for a text recording's columns, as in [time, N, E, Z]."
    )
    sample_rate_hz: float | None = Field(
        default=None,
        gt=0,
        description="Samples a second, for text recordings that do not state it.",
    )

    @model_validator(mode="before")
    @classmethod
    def _keep_given_window(cls, values: Any) -> Any:
        given = isinstance(values, dict) and "window_s" in values
        return {"lengthen_windows": False, **values} if given else values

    @field_validator("channels", "columns", mode="before")
    @classmethod
    def _accept_text(cls, value: Any) -> Any:
        """`ZNE` and `time, z, n, e` are lists too."""
        if not isinstance(value, str):
            return value
        names = re.findall(r"[^\s,]+", value)
        return list(names[0]) if len(names) == 1 else names

    @model_validator(mode="after")
    def _check_bands(self) -> Self:
        low, high = self.frequencies.min_hz, self.frequencies.max_hz
        for key, band in (("bandpass_hz", self.bandpass_hz), ("search_hz", self.search_hz)):
            if band and (band[0] >= high or band[1] <= low):
                raise ValueError(
                    Message(
                        "hv.bad_setting",
                        "{key} lies outside frequencies ({low:g}-{high:g} Hz)",
                        key=key,
                        low=low,
                        high=high,
                    )
                )
        return self

"""Every mapped quantity, described once: what it is, how it is made, and how it is drawn.

The station table, the ground model, rasters, contours, styles, legends and the report read this.
Every ramp changes steadily in lightness, so it reads in grey and to colour-blind eyes; where a
quantity has a worse end, that end is the dark one.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from hvsr import site
from microzone.mapping import fixed_classes as fixed
from microzone.mapping.making import BySite, ByStage, Formula, FromLayer, Kriged, Making
from microzone.mapping.thickness import thickness_formula
from phrasing import joined, phrase

if TYPE_CHECKING:
    from microzone.results.site import Site

# A national grid against measured sites in New Zealand; docs/surfaces.md gives the method.
VS30_GRID_SD_LN = 0.45


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: str  # "" for a pure number
    description: str  # for a reader with no seismology
    colours: tuple[str, ...]  # from low values to high
    made: Making
    worse: Literal["high", "low"] | None = None  # the end at which damage is expected
    log: bool = True  # positive and skewed: kriged and coloured in logs
    classes: tuple[fixed.Classes, ...] = ()  # the first is the main scheme
    natural_breaks: bool = True  # also five classes from the data
    limits: tuple[float, float] | None = None  # of the colour scale; None: from the data
    probability: bool = False  # the web map prints it as a percentage
    caveat: str | None = None
    headline: int = 0  # the run's map with the highest number leads the report

    def formula(self, survey: Site) -> Formula | None:
        made = self.made.choose(survey) if isinstance(self.made, BySite) else self.made
        return made if isinstance(made, Formula) else None

    def rests_on(self, survey: Site | None = None) -> set[str]:
        """Its own name, and those of all the quantities from which it is made."""
        made = (survey and self.formula(survey)) or self.made
        return {self.name}.union(*(QUANTITIES[name].rests_on(survey) for name in made.needs))

    @property
    def resonant_only(self) -> bool:
        """Whether it rests on an H/V peak, and so has no value on the other kinds of ground."""
        return any(isinstance(QUANTITIES[name].made, Kriged) for name in self.rests_on())


def _ramp(colours: str) -> tuple[str, ...]:
    return tuple(f"#{colour}" for colour in colours.split())


_PURPLE_YELLOW = _ramp("440154 46327e 365c8d 277f8e 1fa187 4ac16d a0da39 fde725")
_YELLOW_BROWN = _ramp("ffffe5 fee391 fec44f fe9929 ec7014 cc4c02 8c2d04")
_YELLOW_BLUE = _ramp("ffffd9 c7e9b4 7fcdbb 41b6c4 1d91c0 225ea8 0c2c84")
_YELLOW_RED = _ramp("ffffcc fed976 feb24c fd8d3c fc4e2a d7191c 800026")
_PINK_PURPLE = _ramp("fff7f3 fcc5c0 fa9fb5 f768a1 dd3497 ae017e 49006a")
_BLUE_YELLOW = _ramp("00224e 2a3f6d 575d6d 7d7c78 a59c74 d2c060 fee838")
_WHITE_BLUE = _ramp("f7fbff c6dbef 9ecae1 6baed6 4292c6 2171b5 084594")
_GREEN_CREAM = _ramp("1f5c4a 4a7c4e 7f9a55 b5b26b dccb9a f7eedb")
_CREAM_BLACK = _ramp("fcfdbf fec488 fc8961 e75263 b73779 832681 3b0f70")

# For classes, from the better end to the worse: green to red as in the studies, but darkening.
SEVERITY = _ramp("d5f2e0 efd060 f59440 dc4f2b 9e0e24")

_NOT_KG = phrase(
    "This is not the index Kg = A0² / f0, and the thresholds of Kg do not apply to it."
)
_VB_CAVEAT = phrase(
    "Vb is estimated as A0 times Vs30, which stands in for the Vs of the sediments."
)
_SITE_CLASS_CAVEAT = phrase(
    "A site class from the USGS grid, from slope or from interpolation is indicative only: the "
    "building codes ask for measurement at the site."
)

_ALL = (
    Quantity(
        "f0",
        phrase("Resonance frequency f0"),
        "Hz",
        phrase(
            "The frequency at which the ground shakes most readily. A low value means thick or "
            "soft sediment."
        ),
        _PURPLE_YELLOW,
        made=Kriged(),
        headline=3,
        worse="low",
        classes=(fixed.KANAI,),
    ),
    Quantity(
        "period",
        phrase("Dominant period"),
        "s",
        phrase(
            "The time of one natural sway of the ground, 1 / f0. Buildings that sway at the same "
            "period are shaken hardest."
        ),
        _PURPLE_YELLOW[::-1],
        made=Formula(("f0",), lambda f0: 1 / f0, "1 / f0"),
        worse="high",
    ),
    Quantity(
        "a0",
        phrase("Peak amplitude A0"),
        "",
        phrase(
            "The height of the H/V peak: a rough guide to how much the ground amplifies shaking."
        ),
        _YELLOW_BROWN,
        made=Kriged(follows="f0"),
        headline=4,
        worse="high",
    ),
    Quantity(
        "thickness",
        phrase("Sediment thickness"),
        "m",
        phrase("The estimated depth of soft sediment above bedrock."),
        _YELLOW_BLUE,
        made=BySite(("f0",), thickness_formula),
        headline=2,
        worse="high",
    ),
    Quantity(
        "kg",
        phrase("Vulnerability index Kg"),
        "s",
        phrase(
            "A0² / f0: how easily the ground deforms in an earthquake. Damage has been heavier "
            "where it is high."
        ),
        _YELLOW_RED,
        made=Formula(("f0", "a0"), site.kg, "A0² / f0"),
        headline=6,
        worse="high",
        classes=(fixed.NAKAMURA, fixed.YOGYAKARTA),
    ),
    Quantity(
        "kg_strain",
        phrase("Strain index Kg(strain)"),
        "10⁻⁶ s²/cm",
        phrase(
            "A0² / (π² f0 Vb): the strain of the ground for each gal of shaking in the bedrock."
        ),
        _PINK_PURPLE,
        made=Formula(("f0", "a0", "vb"), site.kg_strain, "A0² / (π² f0 Vb)"),
        headline=5,
        worse="high",
        caveat=joined([_NOT_KG, _VB_CAVEAT], " "),
    ),
    Quantity(
        "vs30",
        phrase("Shear-wave velocity Vs30"),
        "m/s",
        phrase("The stiffness of the top 30 m of ground. A low value means soft ground."),
        _BLUE_YELLOW,
        made=FromLayer(sd=VS30_GRID_SD_LN),
        headline=1,
        worse="low",
        classes=(fixed.NEHRP, fixed.SNI, fixed.EUROCODE),
        caveat=_SITE_CLASS_CAVEAT,
    ),
    Quantity(
        "vb",
        phrase("Bedrock velocity Vb"),
        "m/s",
        phrase("The estimated shear-wave velocity of the rock under the sediment."),
        _WHITE_BLUE,
        made=Formula(("a0", "vs30"), site.bedrock_velocity_m_s, "A0 × Vs30"),
        caveat=_VB_CAVEAT,
    ),
    Quantity(
        "f1",
        phrase("Second resonance frequency f1"),
        "Hz",
        phrase(
            "The frequency of a second, shallower layer. It is mapped only around the stations "
            "that show one."
        ),
        _PURPLE_YELLOW,
        made=Kriged(patchy=True),
    ),
    Quantity(
        "a1",
        phrase("Second peak amplitude A1"),
        "",
        phrase("The height of the H/V peak at the second resonance frequency f1."),
        _YELLOW_BROWN,
        made=Kriged(patchy=True),
        worse="high",
    ),
    Quantity(
        "elevation",
        phrase("Ground elevation"),
        "m",
        phrase("The height of the ground surface."),
        _GREEN_CREAM,
        made=FromLayer(),
        log=False,
    ),
    Quantity(
        "bedrock_elevation",
        phrase("Bedrock elevation"),
        "m",
        phrase("The height of the top of the bedrock: ground elevation less sediment thickness."),
        _GREEN_CREAM,
        made=Formula(("elevation", "thickness"), np.subtract, phrase("elevation − thickness")),
        log=False,
    ),
    Quantity(
        "kg_probability",
        phrase("Probability of high Kg"),
        "",
        phrase(
            "The chance, from 0 to 1, that Kg exceeds a threshold, given the uncertainty of its "
            "map."
        ),
        _CREAM_BLACK,
        made=ByStage("maps", ("kg",)),
        worse="high",
        log=False,
        classes=(fixed.LIKELIHOOD,),
        natural_breaks=False,
        limits=(0, 1),
        probability=True,
    ),
    Quantity(
        "strain",
        phrase("Ground shear strain"),
        "",
        phrase(
            "How much the ground deforms in the scenario earthquake. Soil turns non-linear near "
            "0.001 and fails near 0.01."
        ),
        _CREAM_BLACK,
        made=ByStage("scenario", ("kg",)),
        worse="high",
        classes=(fixed.SOIL_BEHAVIOUR,),
    ),
    Quantity(
        "resonant_storeys",
        phrase("Resonant building height"),
        phrase("storeys"),
        phrase("The number of storeys at which a building sways at the same period as the ground."),
        _YELLOW_BLUE,
        made=ByStage("scenario", ("f0",)),
        classes=(fixed.HEIGHTS,),
        natural_breaks=False,
    ),
)
QUANTITIES: dict[str, Quantity] = {quantity.name: quantity for quantity in _ALL}

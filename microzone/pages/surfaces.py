"""A map of the run as the pages draw it."""

from gis.webmap.model import Ramp, Surface
from microzone.mapping.quantities import QUANTITIES
from microzone.pages.mapped import Mapped
from microzone.results.maps import Map
from microzone.results.surfaces import find_surface


def load_surface(mapped: Mapped, map_: Map) -> Surface:
    record = find_surface(mapped.results, map_.name)
    return Surface(
        name=map_.name,
        label=map_.label,
        values=mapped.values(map_),
        ramp=Ramp(map_.colours, map_.low, map_.high, map_.log),
        unit=map_.unit,
        description=map_.description,
        sd=map_.read(mapped.results, sd=True) if map_.has_sd else None,
        log_sd=record.log if record else map_.log,
        warning=map_.warning or "",
        probability=map_.name in QUANTITIES and QUANTITIES[map_.name].probability,
    )

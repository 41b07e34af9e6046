"""The largest survey that is mapped."""

from gis.errors import GisError

MAX_CELLS = 16_000_000
MAX_STATIONS = 50_000


def check_station_count(count: int) -> None:
    if count > MAX_STATIONS:
        raise GisError(
            f"{count:,} stations are more than the limit of {MAX_STATIONS:,}: "
            "split the region, or thin the table"
        )

"""A gauge's design depths for one duration, and the table that they make."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from rainatlas.core.arrays import Array
from rainatlas.core.durations import Duration


class Curve(NamedTuple):
    station: str
    duration: Duration
    #: Depth, lower and upper bound, by return period.
    values: Array
    method: str


def in_order(curves: Iterable[Curve]) -> list[Curve]:
    """By station and duration. 1d comes before 24h, which is the larger."""
    return sorted(curves, key=lambda c: (c.station, c.duration.minutes, not c.duration.fixed))


def design_table(curves: Iterable[Curve], return_periods: Sequence[float]) -> pd.DataFrame:
    ordered = in_order(curves)
    keys = pd.DataFrame(
        [(c.station, str(c.duration), c.duration.minutes, c.method) for c in ordered],
        columns=["station", "duration", "duration_min", "method"],
    )
    table = keys.loc[keys.index.repeat(len(return_periods))].reset_index(drop=True)
    depth, lower, upper = np.hstack([curve.values for curve in ordered])
    return table.drop(columns="method").assign(
        return_period=np.tile(return_periods, len(ordered)),
        depth_mm=depth,
        lower_mm=lower,
        upper_mm=upper,
        intensity_mm_h=depth * 60 / table.duration_min,
        method=table.method,
    )

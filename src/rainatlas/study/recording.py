"""Design rainfall at gauges with several durations of their own."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rainatlas.core.arrays import Array
from rainatlas.core.durations import Duration
from rainatlas.core.seeds import generator
from rainatlas.core.settings import Config
from rainatlas.frequency.duration_model import fit_duration_model
from rainatlas.series.windows import step_correction
from rainatlas.study.curves import Curve

ACROSS_DURATIONS = "one GEV across durations"


def is_sliding(table: pd.DataFrame) -> pd.Series:
    return ~table.duration.str.endswith("d")


def minutes_of(table: pd.DataFrame) -> Array:
    minutes = {text: Duration.parse(text).minutes for text in table.duration.unique()}
    return np.asarray(table.duration.map(minutes), float)


def with_step_correction(samples: pd.DataFrame, config: Config) -> pd.DataFrame:
    """The samples with their depths corrected, and the factor in a column `correction`."""
    factors = step_correction(minutes_of(samples), samples.step_min.to_numpy(float))
    applies = is_sliding(samples) & np.isfinite(factors) & config.design.step_correction
    correction = np.where(applies, factors, 1.0)
    return samples.assign(depth_mm=samples.depth_mm * correction, correction=correction)


def modelled_stations(samples: pd.DataFrame) -> pd.Index:
    """The gauges with two or more sliding durations."""
    durations = samples[is_sliding(samples)].groupby("station").duration.nunique()
    return durations.index[durations > 1]


def duration_matrix(rows: pd.DataFrame) -> tuple[Array, Array, Array]:
    """One gauge's minutes, years, and maxima by both."""
    wide = rows.assign(minutes=minutes_of(rows)).pivot(
        index="minutes", columns="year", values="depth_mm"
    )
    return wide.index.to_numpy(float), wide.columns.to_numpy(int), wide.to_numpy(float)


def modelled_curves(samples: pd.DataFrame, probabilities: Array, seed: int) -> Iterator[Curve]:
    """For samples whose durations are all of one kind."""
    for station, rows in samples.groupby("station"):
        minutes, _, maxima = duration_matrix(rows)
        model = fit_duration_model(minutes, maxima, generator(seed, "durations", station))
        fixed = not is_sliding(rows).any()
        for length, values in zip(
            minutes, model.bounded(probabilities).swapaxes(0, 1), strict=True
        ):
            yield Curve(station, Duration(int(length), fixed), values, ACROSS_DURATIONS)

"""Which maps a study gets."""

from pathlib import Path

import pandas as pd
import shapely

from rainatlas.atlas import maps
from rainatlas.atlas.basemap import Basemap
from rainatlas.atlas.style import Press
from rainatlas.core.files import write_text
from rainatlas.study.digest import WHY_NOT
from rainatlas.study.maxima import main_duration
from rainatlas.study.stations import NO_COORDINATES, located

#: The return periods of Beskow et al. (2015). The study's nearest ones are mapped.
MAPPED_PERIODS = (20, 50, 100)


def draw_maps(
    folder: Path,
    press: Press,
    stations: pd.DataFrame,
    boundary: shapely.Geometry | None,
    best: pd.DataFrame,
    design: pd.DataFrame,
) -> None:
    gauges = located(stations)
    if gauges.empty:
        write_text(folder / WHY_NOT, NO_COORDINATES + "\n")
        return
    basemap = Basemap(gauges, boundary)
    duration = main_duration(best[best.station.isin(gauges.station)])
    press.save(maps.gauge_map(basemap, stations), folder / "gauges")
    press.save(maps.best_fit_map(basemap, gauges, best, duration), folder / "best_distribution")
    if press.label.variable != "rainfall":
        return
    design = design.merge(gauges[["station", "latitude", "longitude"]])
    periods = design.return_period.unique()
    for period in {periods[abs(periods - wanted).argmin()] for wanted in MAPPED_PERIODS}:
        rows = design[(design.duration == duration) & (design.return_period == period)]
        press.save(maps.depth_map(basemap, rows), folder / f"depth_{duration}_T{period:g}.png")

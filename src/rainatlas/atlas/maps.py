"""Maps of the gauges, of the best distributions and of design depth."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rainatlas.atlas.basemap import Basemap
from rainatlas.atlas.style import COLOURS, GREY, MARKERS, PAGE, styled
from rainatlas.frequency.families import FAMILIES

TEST_NAMES = {
    "ks": "Kolmogorov-Smirnov",
    "chi2": "Chi-square",
    "ad": "Anderson-Darling",
    "filliben": "Filliben",
}
WIDTH = 5.4


def _single(basemap: Basemap) -> Figure:
    return Figure(figsize=(WIDTH, min(0.8 * WIDTH * basemap.aspect + 0.7, 7.5)))


@styled
def gauge_map(basemap: Basemap, stations: pd.DataFrame) -> Figure:
    """Figure 1 of Beskow et al. (2015), with the length of each record."""
    figure = _single(basemap)
    axes = figure.subplots()
    basemap.draw(axes)
    stations = stations[stations.latitude.notna()]
    used, unused = stations[stations.used], stations[~stations.used]
    dots = axes.scatter(
        *basemap.points(used).T, basemap.marker_area, used.years, cmap="viridis", zorder=3,
        edgecolors="black", linewidths=0.2, label=f"Used ({len(used)})",
    )  # fmt: skip
    if len(unused):
        axes.scatter(
            *basemap.points(unused).T, basemap.marker_area, GREY, marker="x", linewidths=0.7,
            zorder=3, label=f"Left out ({len(unused)})",
        )  # fmt: skip
    figure.colorbar(dots, label="Usable years", shrink=0.7)
    figure.legend(loc="outside lower center", ncols=2)
    axes.set_title("Gauges")
    return figure


@styled
def best_fit_map(
    basemap: Basemap, gauges: pd.DataFrame, best: pd.DataFrame, duration: str
) -> Figure:
    """Figure 2 of Beskow et al. (2015), and its fourth test."""
    figure = Figure(figsize=(PAGE, min(0.92 * PAGE * basemap.aspect + 0.9, 9.5)))
    best = best[best.duration == duration].merge(gauges[["station", "latitude", "longitude"]])
    looks = {
        name: {"color": colour, "marker": marker}
        for name, colour, marker in zip(FAMILIES, COLOURS, MARKERS, strict=False)
        if name in set(best.distribution)
    }
    for axes, letter, test in zip(figure.subplots(2, 2).flat, "abcd", TEST_NAMES, strict=True):
        basemap.draw(axes)
        axes.set_title(f"({letter}) {TEST_NAMES[test]}")
        for name, rows in best[best.test == test].groupby("distribution"):
            points = basemap.points(rows).T
            axes.scatter(*points, basemap.marker_area, lw=0, zorder=3, **looks[name])
    handles = [
        Line2D([], [], ls="", ms=5, label=FAMILIES[n].label, **look) for n, look in looks.items()
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=5)
    figure.suptitle(f"Best distribution by each test, {duration}")
    return figure


@styled
def depth_map(basemap: Basemap, depths: pd.DataFrame) -> Figure:
    """One duration and return period, from design.csv's rows with coordinates."""
    figure = _single(basemap)
    axes = figure.subplots()
    basemap.draw(axes)
    dots = axes.scatter(
        *basemap.points(depths).T, basemap.marker_area, depths.depth_mm, cmap="YlGnBu", zorder=3,
        edgecolors="black", linewidths=0.3, label="Gauge",
    )  # fmt: skip
    figure.colorbar(dots, label="Depth (mm)", shrink=0.7)
    figure.legend(loc="outside lower center")
    first = depths.iloc[0]
    axes.set_title(f"Design rainfall, {first.duration}, {first.return_period:g} years")
    return figure

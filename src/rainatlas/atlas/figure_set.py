"""Which regional figures a study gets."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from rainatlas.atlas.gauge_figures import ratios_figure
from rainatlas.atlas.press import Press
from rainatlas.atlas.ratio_diagram import ratio_diagram
from rainatlas.atlas.regional_figures import double_mass_figure, growth_figure
from rainatlas.atlas.validation_figure import validation_figure
from rainatlas.core.files import write_text
from rainatlas.study.digest import WHY_NOT
from rainatlas.study.maxima import main_duration
from rainatlas.study.validation import TOO_SHORT


def draw_figures(folder: Path, press: Press, table: Callable[[str], pd.DataFrame]) -> None:
    """Draw each figure whose table has rows."""
    moments = table("lmoments")
    duration = main_duration(moments)
    press.save(ratio_diagram(moments, duration), folder / "lmoment_ratios")
    if len(validation := table("validation")):
        press.save(validation_figure(validation), folder / "validation")
    else:
        write_text(folder / WHY_NOT, TOO_SHORT + "\n")
    if duration in set((regions := table("regions")).duration):
        press.save(
            growth_figure(table("growth_curves"), regions, duration), folder / "growth_curves"
        )
    if "local" in set((ratios := table("ratios")).name):
        press.save(ratios_figure(ratios), folder / "ratios")
    if len(breaks := table("double_mass_breaks")):
        press.save(double_mass_figure(table("double_mass"), breaks), folder / "double_mass")

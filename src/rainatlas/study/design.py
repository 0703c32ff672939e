"""design.csv: the one answer for each gauge, duration and return period."""

import numpy as np
import pandas as pd

from rainatlas.core.settings import Config
from rainatlas.frequency.families import FAMILIES, gev
from rainatlas.frequency.selection import candidates
from rainatlas.study.at_site import at_site_curves
from rainatlas.study.curves import Curve, design_table
from rainatlas.study.lending import not_lent
from rainatlas.study.pooled import pooled_curves


def estimate_design(samples: pd.DataFrame, stations: pd.DataFrame, config: Config) -> pd.DataFrame:
    return design_table(_fitted_curves(samples, stations, config), config.return_periods)


def _fitted_curves(samples: pd.DataFrame, stations: pd.DataFrame, config: Config) -> list[Curve]:
    method, probabilities = config.design.method, 1 - 1 / np.array(config.return_periods)
    if method == "best_fit":
        among = candidates(config.fit)
    elif method != "recommended":
        among = [(FAMILIES[method], config.design.estimator)]
    elif stations.variable.iloc[0] == "discharge":
        # A river's floods go by its basin, not by its neighbours on the map.
        among = [(gev.FAMILY, "lmoments")]
    else:
        withheld = not_lent(samples, stations, config.overrides)
        return list(pooled_curves(samples, stations, withheld, probabilities, config.seed))
    return list(at_site_curves(samples, among, probabilities, config.seed))

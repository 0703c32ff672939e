"""How often the 90% bounds of the recommended estimate hold the true depth."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.regions import SCENARIOS, simulate
from rainatlas.core.arrays import Array
from rainatlas.core.seeds import generator
from rainatlas.frequency.families import FAMILIES
from rainatlas.regional.pooling import pool

PERIODS = np.array([2, 10, 100, 1000])


def coverage(name: str, regions: int) -> tuple[Array, Array]:
    """Per cent covered by return period, at the gauges and between them."""
    scenario, probabilities = SCENARIOS[name], 1 - 1 / PERIODS
    covered = []
    for region in range(regions * (1 if scenario.gauges > 50 else 4)):
        rng = generator(region, name)
        network, ungauged, truth = simulate(scenario, rng, extra=scenario.gauges)
        estimates = pool(network, rng).at_gauges(), pool(network, rng, False).at_points(ungauged)
        _, lower, upper = np.concatenate([e.bounded(probabilities) for e in estimates], axis=1)
        depths = FAMILIES[scenario.family].quantile(probabilities, truth)
        covered.append(((lower <= depths) & (depths <= upper)).reshape(2, -1, len(PERIODS)))
    at_gauges, between = 100 * np.mean(covered, axis=(0, 2))
    return at_gauges, between


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=int, default=60)
    print("| region | T = 2 | 10 | 100 | 1000 | between gauges, T = 2 | 10 | 100 | 1000 |")
    print("|---" * 9 + "|")
    with ProcessPoolExecutor() as workers:
        rows = workers.map(partial(coverage, regions=parser.parse_args().regions), SCENARIOS)
        for name, row in zip(SCENARIOS, rows, strict=True):
            cells = [f"{c:.0f}" if 86 <= round(c) <= 94 else f"**{c:.0f}**" for c in np.ravel(row)]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)

"""Checking a chain of disaggregation ratios, such as {"24h/1d": 1.14, "1h/24h": 0.42}."""

from collections.abc import Mapping
from itertools import pairwise

from rainatlas.core.durations import DAY_MIN, ONE_DAY, Duration
from rainatlas.core.errors import InputError


def resolve_ratios(chain: Mapping[str, float]) -> dict[Duration, float]:
    """Each duration's ratio to 1d, the shortest first. An impossible set is refused."""
    links: dict[Duration, tuple[Duration, float]] = {}
    for text, ratio in chain.items():
        top, _, bottom = text.partition("/")
        duration = Duration.parse(top)
        if duration.fixed or duration.minutes > DAY_MIN or duration in links or not ratio > 0:
            raise InputError(
                f"'{text}: {ratio:g}' is not a new, positive ratio of a duration up to 24h. "
                "Write each once, as `1h/24h: 0.42`."
            )
        links[duration] = Duration.parse(bottom or "1d"), ratio
    known = {ONE_DAY: 1.0}
    for _ in links:
        known |= {d: ratio * known[base] for d, (base, ratio) in links.items() if base in known}
    if loose := sorted(links.keys() - known.keys()):
        raise InputError(
            f"no chain of ratios leads from {loose[-1]} to 1d. Add one such as `24h/1d: 1.14`."
        )
    resolved = {duration: known[duration] for duration in sorted(links)}
    _check_possible(resolved)
    return resolved


def _check_possible(ratios: dict[Duration, float]) -> None:
    if not ratios:
        raise InputError("there are no ratios. Write them as `24h/1d: 1.14`.")
    if not 1 <= ratios.get(Duration(DAY_MIN), 1) <= 2:
        raise InputError("24h/1d must be from 1 to 2: the wettest 24 hours lie within two days.")
    for (short, less), (long, more) in pairwise(ratios.items()):
        if more < less:
            raise InputError(f"{long} would have less rain than {short}. Correct one of them.")
        if more / long.minutes > less / short.minutes * (1 + 1e-9):
            raise InputError(f"{long} would be more intense than {short}. Correct one of them.")

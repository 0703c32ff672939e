"""A storm as a rain series for the EPA's Storm Water Management Model."""

from rainatlas.core.arrays import Array


def rain_series(blocks_mm: Array, step_min: int, description: str) -> str:
    """An external time series file. Each stamp starts its block, counted from the run's start."""

    interval = _clock(step_min)
    lines = [
        *(f"; {line}" for line in description.splitlines()),
        f"; Depths in mm. With SI units: [RAINGAGES] gauge VOLUME {interval} 1.0 TIMESERIES storm",
        '; and: [TIMESERIES] storm FILE "this file"',
        *(f"{_clock(i * step_min)} {depth:.6f}" for i, depth in enumerate([*blocks_mm, 0.0])),
    ]
    return "\n".join(lines) + "\n"


def _clock(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"

"""Reading files straight into gauges, for work on a few of them outside the workflow."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from rainatlas.core.settings import Config
from rainatlas.records.record import Record
from rainatlas.records.sources import find_files
from rainatlas.study.intake import describe, of_variable, read_files, require_readable


def load_gauges(
    paths: Iterable[str], config: Config, tell: Callable[[str], None]
) -> list[list[Record]]:
    """Each gauge's records, in order of id. ``tell`` hears what was assumed or skipped.

    Files that hold only discharge are taken as such, whatever the config's variable.
    """
    readings = list(read_files(find_files(paths, Path()), Path(), config.input))
    variables = {record.variable for reading in readings for record in reading.records}
    variable = variables.pop() if len(variables) == 1 else config.variable
    readings = [of_variable(reading, variable) for reading in readings]
    files = pd.DataFrame(map(describe, readings))
    require_readable(files, config.input.strict)
    for row in files[files.problems != ""].itertuples():
        tell(f"{'Skipped ' if row.status == 'skipped' else ''}{row.file}: {row.problems}")
    gauges: dict[str, list[Record]] = {}
    for reading in readings:
        for record in reading.records:
            gauges.setdefault(record.station, []).append(record)
    return [records for _, records in sorted(gauges.items())]

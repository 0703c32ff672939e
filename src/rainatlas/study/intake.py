"""Reading a study's files, and dealing their gauges out to shards."""

import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd

from rainatlas.core.durations import Duration
from rainatlas.core.errors import InputError
from rainatlas.core.files import PathLike, atomic, file_name
from rainatlas.core.settings import InputSettings
from rainatlas.records import ids, store
from rainatlas.records.reading import Reading, read_file
from rainatlas.records.record import Record
from rainatlas.records.sources import find_files
from rainatlas.study.plan import RECORDING, batch_of, shard_of

FILE_COLUMNS = [
    *("file", "format", "status", "stations", "station_count", "start", "end", "step"),
    *("missing_percent", "problems"),
]


def files_of_batch(paths: Iterable[str], base: Path, batch: str, batches: int) -> list[Path]:
    """A rule's inputs are that already, but for the demo's, which is a folder yet to be made."""
    files = find_files(paths, Path())
    return [file for file in files if batch_of(file_name(file, base), batches) == batch]


def read_files(files: Iterable[Path], base: Path, settings: InputSettings) -> Iterator[Reading]:
    for file in files:
        yield from read_file(file, file_name(file, base), settings)


def of_variable(reading: Reading, variable: str) -> Reading:
    """A reading as a study of ``variable`` takes it: records of the other kind are skipped."""
    if not reading.records or reading.records[0].variable == variable:
        return reading
    found = reading.records[0].variable
    refusal = (
        f"{reading.name}: {found}, in a study of {variable}. To study it, set `variable: {found}`."
    )
    return Reading(reading.name, reading.format, refusal=refusal)


def write_batch(readings: Iterable[Reading], path: PathLike) -> pd.DataFrame:
    """Store the records, one file at a time, and return a row on each file."""
    rows = []

    def members() -> Iterator[tuple[str, bytes]]:
        # A zip may hold one name twice, and a file may hold one gauge at two steps.
        serials: Counter[tuple[str, str]] = Counter()
        for reading in readings:
            rows.append(describe(reading))
            for record in reading.records:
                serials[record.station, reading.name] += 1
                kind = RECORDING if is_recording(record) else "daily"
                part = f"{kind}/{reading.name}/{serials[record.station, reading.name]}"
                yield store.member_name(record.station, part), store.pack(record)

    store.write_members(path, members())
    return pd.DataFrame(rows, columns=FILE_COLUMNS)


def is_recording(record: Record) -> bool:
    sliding = any(not maximum.duration.endswith("d") for maximum in record.maxima)
    return record.variable == "rainfall" and (
        sliding or bool(record.series and not record.series.daily)
    )


def describe(reading: Reading) -> dict[str, object]:
    """A row of files.csv."""
    row: dict[str, object] = {"file": reading.name, "format": reading.format, "station_count": 0}
    if reading.refusal:
        return row | {"status": "skipped", "problems": _without(reading.name, reading.refusal)}
    read = [record for record in reading.records if not record.fault]
    several = len(reading.records) > 1
    problems = list(reading.notes)
    for record in reading.records:
        said = [_without(reading.name, record.fault)] if record.fault else record.notes
        problems += [f"{record.station}: {text}" if several else text for text in said]
    status = "read" if len(read) == len(reading.records) else "partly read" if read else "skipped"
    row |= {"status": status, "problems": "; ".join(_first(problems, 10))}
    if read:
        starts, ends, steps, missing, sizes = zip(*map(_extent, read), strict=True)
        stations = list(dict.fromkeys(record.station for record in read))
        row |= {
            "stations": " ".join(_first(stations, 5)),
            "station_count": len(stations),
            "start": min(starts),
            "end": max(ends),
            "step": " ".join(dict.fromkeys(steps)),
            "missing_percent": round(100 * sum(missing) / sum(sizes), 2),
        }
    return row


def _extent(record: Record) -> tuple[str, str, str, int, int]:
    """A record's start, end and step, how many of its values are missing, and out of how many."""
    if series := record.series:
        size = len(series.values)
        step = str(Duration(series.step_min, series.daily))
        return series.stamp(0), series.stamp(size - 1), step, np.isnan(series.values).sum(), size
    years = [maximum.year for maximum in record.maxima]
    size = (max(years) - min(years) + 1) * len({maximum.duration for maximum in record.maxima})
    given = sum(not np.isnan(maximum.value) for maximum in record.maxima)
    return str(min(years)), str(max(years)), "annual", size - given, size


def _without(name: str, message: str) -> str:
    return message.removeprefix(name).lstrip(":, ")


def _first(items: list[str], most: int) -> list[str]:
    return items if len(items) <= most else [*items[:most], f"and {len(items) - most} more"]


def require_readable(files: pd.DataFrame, strict: bool) -> None:
    """Stop if no file could be read, or under ``strict`` if any could not."""
    bad = files[files.status != "read"]
    lines = _first([f"{row.file}: {row.problems}" for row in bad.itertuples()], 20)
    if not files.station_count.any():
        heading = ["None of the files holds a usable record:"] if len(lines) > 1 else []
        raise InputError("\n".join(heading + lines))
    if strict and lines:
        raise InputError("\n".join(["`input.strict` is on, and these cannot be read:", *lines]))


def assign_shards(
    batches: Sequence[PathLike], listed: Iterable[str], shards: int | str, folder: PathLike
) -> None:
    """Copy each gauge's packed records into its shard, under the fuller spelling of its id."""
    with ExitStack() as stack, atomic(folder) as partial:
        archives = [stack.enter_context(zipfile.ZipFile(batch)) for batch in batches]
        members = [(name, archive) for archive in archives for name in archive.namelist()]
        matched = ids.match((store.station_of(name) for name, _ in members), listed)
        dealt: dict[str, dict[str, tuple[zipfile.ZipFile, str]]] = {}
        for name, archive in members:
            station = store.station_of(name)
            station = max(station, matched.get(station, station), key=len)
            renamed = store.member_name(station, unquote(name.partition("/")[2]))
            dealt.setdefault(shard_of(station, shards), {})[renamed] = archive, name
        for shard, contents in dealt.items():
            packed = ((new, source.read(old)) for new, (source, old) in sorted(contents.items()))
            store.write_members(partial / f"{shard}.zip", packed)

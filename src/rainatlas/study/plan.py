"""What the Snakefile needs before any job runs. It imports nothing heavy, so start-up is quick."""

import hashlib
import re
import zipfile
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import rainatlas
from rainatlas.core.config import load_config
from rainatlas.core.errors import InputError
from rainatlas.core.files import file_name, safe_name
from rainatlas.core.seeds import stable_hash
from rainatlas.records import ids
from rainatlas.records.sources import find_files, locate

#: Records named so are made by the workflow itself.
DEMO = "results/demo"
#: Marks the members of a shard that hold steps or durations under a day.
RECORDING = "recording"
PER_STATION_BATCHES = 8
#: The config keys that name an input file, besides `records`.
NAMED_FILES = ("stations", "boundary", "regions.polygons")
_PACKAGE = Path(rainatlas.__file__).parent


def workflow_root() -> Path:
    """The folder of the Snakefile: the checkout if this is one, or else the copy in the wheel."""
    checkout = _PACKAGE.parents[1]
    is_checkout = _PACKAGE.parent.name == "src" and (checkout / "Snakefile").exists()
    return checkout if is_checkout else _PACKAGE / "packaged"


def shard_of(station: str, shards: int | str) -> str:
    if isinstance(shards, str):
        return safe_name(station)
    return str(stable_hash(ids.key(station)) % shards)


class Plan:
    """A checked config, and the files that it names."""

    def __init__(self, config_file: Path, overrides: Mapping[str, Any] | None = None) -> None:
        self.config_file = config_file
        here = config_file.parent.resolve() == Path.cwd().resolve()
        self.base = Path() if here else config_file.parent
        self.config = load_config(config_file, overrides)
        self.is_demo = self.config.records == [f"{DEMO}/records"]

    def path(self, key: str) -> list[str]:
        """The file that a key names, as a list of one or none."""
        written: Any = self.config
        for part in key.split("."):
            written = getattr(written, part)
        if written is None:
            return []
        if self.is_demo and written.startswith(DEMO):
            return [written]
        path = locate(self.base, written)
        if not path.exists():
            raise InputError(f"{self.config_file}: `{key}` names {path}, which does not exist.")
        return [str(path)]

    @cached_property
    def batches(self) -> dict[str, list[str]]:
        """The files that each reading job takes, by a hash of their names."""
        if self.is_demo:
            return {str(batch): [f"{DEMO}/records"] for batch in range(self.batch_count)}
        others = [*(file for key in NAMED_FILES for file in self.path(key)), str(self.config_file)]
        ignored = [*map(Path, others), self.base / "results", Path("results")]
        batches: dict[str, list[str]] = {}
        try:
            files = find_files(self.config.records, self.base, ignored)
        except InputError as error:
            raise InputError(f"{self.config_file}: `records` names {error}") from None
        for file in files:
            batch = batch_of(file_name(file, self.base), self.batch_count)
            batches.setdefault(batch, []).append(str(file))
        return dict(sorted(batches.items()))

    @property
    def batch_count(self) -> int:
        shards = self.config.shards
        return shards if isinstance(shards, int) else PER_STATION_BATCHES

    def detailed_gauges(self, shards: Path) -> dict[str, tuple[str, str]]:
        """The station and shard behind each folder of results/gauges."""
        wanted = self.config.details.stations
        gauges = gauges_in(shards, only_recording=wanted == "recording")
        named = gauges if isinstance(wanted, str) else ids.match(wanted, gauges).values()
        return {safe_name(station): (station, gauges[station]) for station in named}

    def check(self) -> None:
        """Raise now for any file that is missing."""
        _ = self.batches

    def settings(self, *keys: str) -> dict[str, Any]:
        """The part of the config that a rule uses, so that other keys do not rerun it."""
        whole = self.config.model_dump(mode="json")
        part: dict[str, Any] = {}
        for key in keys or whole:
            section, _, inner = key.partition(".")
            if inner:
                part.setdefault(section, {})[inner] = whole[section][inner]
            else:
                part[section] = whole[section]
        return part

    def shard_settings(self, shard: str, *keys: str) -> dict[str, Any]:
        """As `settings`, with the overrides of that shard's gauges alone."""
        shards, settings = self.config.shards, self.settings("overrides", *keys)
        if isinstance(shards, int):
            overrides = settings["overrides"].items()
            settings["overrides"] = {s: o for s, o in overrides if shard_of(s, shards) == shard}
        return settings


def gauges_in(shards: Path, only_recording: bool = False) -> dict[str, str]:
    """Each gauge's shard, from the names of the shards' members alone."""
    found = {}
    for file in sorted(shards.glob("*.zip")):
        with zipfile.ZipFile(file) as archive:
            for station, kind, _ in (name.split("/", 2) for name in archive.namelist()):
                if kind == RECORDING or not only_recording:
                    found[unquote(station)] = file.stem
    return found


def batch_of(name: str, batches: int) -> str:
    return str(stable_hash(name) % batches)


def code_digest(script: str) -> str:
    """A digest of a script and of all library code that it imports: new code reruns its rule."""
    pending, seen = [workflow_root() / "scripts" / f"{script}.py"], {}
    while pending:
        file = pending.pop()
        if file not in seen:
            seen[file], imported = _scan(file)
            pending += imported
    return hashlib.sha256("".join(sorted(seen.values())).encode()).hexdigest()[:16]


@cache
def _scan(file: Path) -> tuple[str, list[Path]]:
    """A module's digest, with that of a data folder of its name, and the modules it imports."""
    source = file.read_text(encoding="utf-8")
    digest = hashlib.sha256(source.encode())
    for data in sorted(file.with_name(f"{file.stem}_data").glob("*.*")):
        digest.update(data.read_bytes())
    imported = []
    for module, names in re.findall(r"from rainatlas\.?([\w.]*) import (\([^)]*|.*)", source):
        path = _PACKAGE.joinpath(*module.split("."))
        members = [path / f"{name}.py" for name in re.findall(r"\w+", names)]
        candidates = [path.with_suffix(".py"), path / "__init__.py", *members]
        imported += [candidate for candidate in candidates if candidate.is_file()]
    return digest.hexdigest(), imported

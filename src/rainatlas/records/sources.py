"""Finding the files that `records` names."""

import glob
from collections.abc import Collection, Iterable
from pathlib import Path

from rainatlas.core.errors import InputError


def locate(base: Path, written: str) -> Path:
    """The path that a config means, even if it was written on Windows."""
    path = base / Path(written).expanduser()
    return path if path.exists() else base / Path(written.replace("\\", "/")).expanduser()


def find_files(patterns: Iterable[str], base: Path, ignore: Collection[Path] = ()) -> list[Path]:
    """The files under each file, folder or glob, sorted and once each, without hidden ones."""
    ignored = {path.resolve() for path in ignore}
    found: dict[Path, Path] = {}
    for pattern in patterns:
        path = locate(base, pattern)
        if path.exists():
            matches = [path]
        else:
            written = str(Path(pattern.replace("\\", "/")).expanduser())
            matches = [base / hit for hit in glob.glob(written, root_dir=base, recursive=True)]  # noqa: PTH207
            matches = [hit for hit in matches if ignored.isdisjoint(_lineage(hit))]
        files = [file for hit in matches for file in _walk(hit, ignored, set())]
        if not files:
            problem = "holds no files" if matches else "does not exist"
            raise InputError(f"{path}: {problem}. Give a file, folder, glob or zip of records.")
        found |= {file.resolve(): file for file in files}
    return sorted(found.values())


def is_hidden(name: str) -> bool:
    """Whether a name is one that a system or an office program leaves beside the user's files."""
    return name.startswith((".", "~$", "__MACOSX")) or name.lower() in ("thumbs.db", "desktop.ini")


def _lineage(path: Path) -> list[Path]:
    return [path.resolve(), *path.resolve().parents]


def _walk(path: Path, ignored: set[Path], visited: set[Path]) -> list[Path]:
    if not path.is_dir():
        return [path] if path.is_file() else []
    if path.resolve() in visited:
        return []
    visited.add(path.resolve())
    children = (c for c in path.iterdir() if not is_hidden(c.name) and c.resolve() not in ignored)
    return [file for child in sorted(children) for file in _walk(child, ignored, visited)]

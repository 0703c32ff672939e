"""Reading a config file, with errors that name the line and the fix."""

import difflib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from rainatlas.core.errors import InputError
from rainatlas.core.settings import Config
from rainatlas.core.text import decode

Model = TypeVar("Model", bound=BaseModel)
Place = tuple[str | int, ...]


def load_config(path: Path, overrides: Mapping[str, Any] | None = None) -> Config:
    """Read and check a config file. ``overrides`` are laid over its keys."""
    try:
        text = decode(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. `rainatlas init {path.parent}` writes a config there."
        ) from None
    lines: dict[Place, int] = {}
    try:
        root = yaml.compose(_mend_windows_habits(text), yaml.SafeLoader)
        data = _plain(root, (), lines, path) if root else {}
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: not valid YAML "
            f"({getattr(error, 'problem', 'unreadable')}). Check the indentation and the quotes."
        ) from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: expected lines of `key: value`, such as `records: data/`.")
    return checked(Config, _merged(data, overrides or {}), str(path), lines)


def checked(
    model: type[Model], data: Mapping[str, Any], origin: str, lines: dict[Place, int] | None = None
) -> Model:
    """Build ``model``, or raise an `InputError` with a line for each key that is wrong."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems: dict[Place, list[str]] = {}
        for detail in error.errors():
            place = _known_part(data, detail["loc"], detail["type"] == "missing")
            problems.setdefault(place, []).append(_explain(model, detail))
        messages = []
        for place, reasons in problems.items():
            line = (lines or {}).get(place)
            key = ".".join(part for part in place if isinstance(part, str))
            where = f"{origin}, line {line}" if line else origin
            messages.append(f"{where}: {f'`{key}` ' if key else ''}{', or '.join(reasons)}")
        raise InputError("\n".join(messages)) from None


def _mend_windows_habits(text: str) -> str:
    """Indentation by tabs, hard spaces, curly quotes, and backslashes in double quotes."""
    text = text.translate({0xA0: " ", 0x201C: '"', 0x201D: '"'}).replace("\t", "  ")
    text = re.sub(r"(?<=[\s\[,])‘([^’\n]*)’", r"'\1'", text)
    return re.sub(r'"([^"\'\n]*\\[^"\'\n]*)"', _single_quoted_path, text)


def _single_quoted_path(quoted: re.Match[str]) -> str:
    is_escape = re.search(r"\\\\|\\u[0-9A-Fa-f]{4}|\\x[0-9A-F]{2}", quoted[1])
    return quoted[0] if is_escape else f"'{quoted[1]}'"


def _plain(node: yaml.Node, place: Place, lines: dict[Place, int], path: Path) -> Any:
    """YAML as lists, dicts and text. The schema converts, so that 02751006 is never octal."""
    lines.setdefault(place, node.start_mark.line + 1)
    if len(lines) > 1_000_000:
        raise InputError(f"{path}: its aliases expand to more than a million values.")
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, (*place, i), lines, path) for i, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        return node.value
    mapping = {}
    for key_node, value in node.value:
        key, line = str(key_node.value), key_node.start_mark.line + 1
        if (*place, key) in lines:
            raise InputError(f"{path}, line {line}: `{key}` is given twice. Keep one.")
        lines[*place, key] = line
        if not value.tag.endswith(":null") or not _is_known(key, place):
            mapping[key] = _plain(value, (*place, key), lines, path)
    return mapping


def _is_known(key: str, place: Place) -> bool:
    return key in _keys_at(Config, place)


def _merged(base: dict[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), dict)
        merged[key] = _merged(base[key], value) if both else value
    return merged


def _known_part(data: Any, location: Place, missing: bool) -> Place:
    """An error's location without the names that pydantic gives to the members of a union."""
    place: list[str | int] = []
    for part in location:
        inside = dict(enumerate(data)) if isinstance(data, list) else data
        if isinstance(inside, Mapping) and part in inside:
            data = inside[part]
        elif not missing:
            continue
        place.append(part)
    return tuple(place)


def _models(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models(argument)]


def _keys_at(model: type[BaseModel], place: Place) -> list[str]:
    for part in place:
        if part in model.model_fields:
            model = next(iter(_models(model.model_fields[str(part)].annotation)), model)
    return list(model.model_fields)


def _explain(model: type[BaseModel], detail: Any) -> str:
    kind, (*section, key) = detail["type"], detail["loc"] or ("",)
    if kind == "missing":
        return f"is required. Add it{', as in `records: data/`' if key == 'records' else ''}."
    if kind == "extra_forbidden":
        return f"is not a known key. {_suggestion(model, tuple(section), key)}"
    if kind == "value_error":
        return f"is wrong: {detail['ctx']['error']}"
    if kind in ("model_type", "dict_type"):
        return "should hold indented `key: value` lines"
    return f"{re.sub(r'^(Input|Value|List) ', '', detail['msg'])} (it is {detail['input']!r})"


def _suggestion(model: type[BaseModel], section: Place, key: str) -> str:
    keys = _keys_at(model, section)
    nested = {
        inner: f"{outer}.{inner}"
        for outer, field in model.model_fields.items()
        for submodel in _models(field.annotation)
        for inner in submodel.model_fields
    }
    choices = nested | {known: known for known in keys}
    nearest = difflib.get_close_matches(key.lower(), choices, n=1)
    if nearest:
        return f"Did you mean `{choices[nearest[0]]}`?"
    return f"The keys here are {', '.join(keys)}."

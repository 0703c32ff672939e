"""A quick way through wide rows of short numbers, five times quicker than pandas on them.

Each cell's bytes are taken as one 64-bit key, and only the few hundred distinct keys are parsed.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from rainatlas.records.document import Document
from rainatlas.records.numbers import parse_number
from rainatlas.records.sheet import Body, Header

KEY_BYTES = 8
_MASKS = np.array([2 ** (8 * length) - 1 for length in range(KEY_BYTES + 1)], np.uint64)
#: The value of a cell of one letter, such as a status. An empty cell starts with its own end.
_ONE_LETTER = np.array([parse_number(chr(code).strip(";"), "either") for code in range(128)])


def read_tidy_body(
    document: Document, header: Header, texts: Sequence[int], numbers: Sequence[int]
) -> Body | None:
    """As `sheet.read_body`, with ``numbers`` as floats. None if anything is out of the ordinary."""
    rows = "".join(document.text.split("\n", header.line)[header.line :]).rstrip("\n")
    if header.delimiter not in ";\t" or not rows.isascii():
        return None
    data = rows.encode().translate(None, b'"') + b"\n" + bytes(KEY_BYTES)
    letters = np.frombuffer(data, np.uint8)
    line_ends = letters == ord("\n")
    marks = np.flatnonzero((letters == ord(header.delimiter)) | line_ends)
    count = np.count_nonzero(line_ends)
    width, ragged = divmod(len(marks), count)
    if ragged or not max(*texts, *numbers) < width <= len(header.cells) + 1:
        return None
    edges = np.append(-1, marks).astype(np.int32)
    starts, ends = (at.reshape(count, width).T for at in (edges[:-1] + 1, edges[1:]))
    lengths = ends - starts
    overflow = lengths[len(header.cells) :].any()
    if overflow or (letters[ends[-1]] != ord("\n")).any() or lengths[numbers].max() > KEY_BYTES:
        return None
    columns = {}
    for column in (column for column in numbers if lengths[column].max() <= 1):
        columns[column] = _ONE_LETTER[letters[starts[column]]]
    longer = [column for column in numbers if column not in columns]
    windows = np.ndarray(len(data) - KEY_BYTES + 1, "<u8", data, strides=(1,))
    codes, keys = pd.factorize((windows[starts[longer]] & _MASKS[lengths[longer]]).ravel())
    values = np.array([_number(key) for key in keys.view("S8").tolist()])
    if np.isinf(values).any() or np.isinf(list(columns.values())).any():
        return None
    columns |= zip(longer, values[codes].reshape(len(longer), count), strict=True)
    plain = data.decode()
    for column in texts:
        spans = zip(starts[column].tolist(), ends[column].tolist(), strict=True)
        columns[column] = np.array([plain[start:end] for start, end in spans], object)
    return Body(columns, np.arange(count) + header.line + 1)


@lru_cache(maxsize=50_000)
def _number(cell: bytes) -> float:
    return parse_number(cell.decode(), "either")

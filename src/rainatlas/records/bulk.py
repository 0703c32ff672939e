"""A quick way through wide rows of short numbers, five times quicker than pandas on them.

Each cell's bytes are taken as one 64-bit key, and only the few hundred distinct keys are parsed.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rainatlas.records.document import Document
from rainatlas.records.numbers import parse_number
from rainatlas.records.sheet import Body, Header

KEY_BYTES = 8
_MASKS = np.array([2 ** (8 * length) - 1 for length in range(KEY_BYTES + 1)], np.uint64)


def read_tidy_body(
    document: Document, header: Header, texts: Sequence[int], numbers: Sequence[int]
) -> Body | None:
    """As `sheet.read_body`, with ``numbers`` as floats. None if anything is out of the ordinary."""
    rows = "".join(document.text.split("\n", header.line)[header.line :]).rstrip("\n")
    if header.delimiter not in ";\t" or not rows.isascii():
        return None
    data = rows.encode().translate(None, b'"') + b"\n" + bytes(KEY_BYTES)
    letters = np.frombuffer(data, np.uint8)
    marks = np.flatnonzero((letters == ord(header.delimiter)) | (letters == ord("\n")))
    count = data.count(b"\n")
    width, ragged = divmod(len(marks), count)
    if ragged or not max(*texts, *numbers) < width <= len(header.cells) + 1:
        return None
    starts, ends = (at.reshape(count, width).T for at in (np.append(0, marks[:-1] + 1), marks))
    lengths = ends - starts
    overflow = lengths[len(header.cells) :].any()
    if overflow or (letters[ends[-1]] != ord("\n")).any() or lengths[numbers].max() > KEY_BYTES:
        return None
    windows = np.ndarray(len(data) - KEY_BYTES + 1, "<u8", data, strides=(1,))
    codes, keys = pd.factorize((windows[starts[numbers]] & _MASKS[lengths[numbers]]).ravel())
    values = np.array(
        [parse_number(cell, "either") for cell in keys.view("S8").astype(str).tolist()]
    )
    if np.isinf(values).any():
        return None
    columns = dict(zip(numbers, values[codes].reshape(len(numbers), count), strict=True))
    plain = data.decode()
    for column in texts:
        spans = zip(starts[column].tolist(), ends[column].tolist(), strict=True)
        columns[column] = np.array([plain[start:end] for start, end in spans], object)
    return Body(columns, np.arange(count) + header.line + 1)

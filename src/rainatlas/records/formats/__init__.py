"""The file formats, one module each.

A module has a ``NAME`` and a ``read(document)``, which returns None for a document that is not
in its format, and raises `InputError` for one that is and cannot be used.
"""

from rainatlas.records.formats import hidroweb, table

#: Tried in order. A user's own table comes last, since it is the least particular.
FORMATS = (hidroweb, table)

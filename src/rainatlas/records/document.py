"""One file, archive member or worksheet, as the readers of formats see it."""

from dataclasses import dataclass, field
from functools import cached_property

from rainatlas.core.errors import InputError
from rainatlas.core.settings import InputSettings
from rainatlas.core.text import decode

HEAD_LINES = 100


@dataclass
class Document:
    #: For messages: the path, then any members and sheet.
    name: str
    #: The station's id where the content gives none.
    stem: str
    data: bytes = field(repr=False)
    settings: InputSettings
    #: What the reader assumed or passed over, in the document as a whole.
    notes: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        text = decode(self.data, self.name, self.settings.encoding)
        self.data = self.data[:4096]  # A long record must not be held twice.
        return text

    @cached_property
    def head(self) -> list[str]:
        """The first lines, where formats are recognised and headers are looked for."""
        return self.text[:400_000].split("\n", HEAD_LINES)[:HEAD_LINES]

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {problem}")

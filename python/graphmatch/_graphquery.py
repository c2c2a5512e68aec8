"""The Python value of the SQL type graphquery."""

from dataclasses import dataclass

from graphmatch._elements import checked_text

_VERSION = b"\x01"


@dataclass(frozen=True)
class GraphQuery:
    """A pattern, such as (a:C|N)-[b WHERE b.ring]-(). The server checks its syntax, and prints it in one form.

    To put values into a pattern, call graphquery(pattern, parameters) in SQL. They are then never read as syntax.
    """

    text: str

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise TypeError(f"a pattern is given as a str, not as a {type(self.text).__name__}")
        checked_text(self.text)

    @classmethod
    def from_text(cls, text: str) -> "GraphQuery":
        return cls(text)

    def to_text(self) -> str:
        return self.text

    @classmethod
    def from_binary(cls, data: bytes | bytearray | memoryview) -> "GraphQuery":
        if data[:1] != _VERSION:
            raise ValueError("invalid binary graphquery: its format is unknown, or newer than this package")
        return cls(bytes(data[1:]).decode())

    def to_binary(self) -> bytes:
        return _VERSION + self.text.encode()

    def __str__(self) -> str:
        return self.text

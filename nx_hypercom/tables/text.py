"""The one place where a file becomes text: decompression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import unicodedata
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any, TypeAlias

from nx_hypercom.tables.cells import GAPS_UNLESS_QUOTED
from nx_hypercom.tables.reading import Reading
from nx_hypercom.utils.errors import brief
from nx_hypercom.utils.types import MatrixOrFrame

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | MatrixOrFrame

MAX_BYTES = 4 * 2**30
# Real edge lists shrink about fourfold; past this floor, more than this ratio is no data.
_MAX_RATIO, _RATIO_FLOOR = 200, 256 * 2**20
_CHUNK = 2**24
_PACKED = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@dataclass(eq=False)
class Text(Reading):
    """A file's content with plain line ends."""

    content: str = ""
    exact: str = ""  # before accents and spaces were made uniform, for XML, JSON and GML
    was_cleaned: bool = False
    delimiter: str | None = None  # where the format fixes it

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)

    @cached_property
    def quotes_a_gap(self) -> bool:
        """Whether a text such as NA stands in quotes, which makes it a name."""
        return '"' in self.content and any(
            f'"{mark}"' in self.content for mark in GAPS_UNLESS_QUOTED
        )

    @property
    def na_is_gap(self) -> bool | None:
        """R puts quotes round every name, also in the header, and leaves a missing one bare."""
        return False if self.quotes_a_gap else bool(re.match(r'\s*+"', self.content)) or None


def suffix_of(name: str) -> str:
    """A file's ending in lower case, that of compression aside."""
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))[1]


def decoded(name: str, data: bytes | str, encoding: str | None = None) -> Text:
    text = Text(name)
    content = data if isinstance(data, str) else _decode(text, data, encoding)
    content = content.removeprefix("\ufeff")
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    text.exact = content
    if not content.isascii():
        content = unicodedata.normalize("NFC", content).replace("\xa0", " ")
        text.was_cleaned = content != text.exact
        text.exact = text.exact if text.was_cleaned else content  # one copy is enough
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        raise text.error("found a NUL byte; this is not a text file", line)
    text.content = content
    return text


def read_bytes(source: Any) -> tuple[str, bytes | str]:
    """The name and the unpacked content; a file opened as text gives text."""
    if isinstance(source, str) and source == "-":
        name = "standard input"
        data = _read_all(name, getattr(sys.stdin, "buffer", sys.stdin), MAX_BYTES)
    elif isinstance(source, str | os.PathLike):
        name = os.fsdecode(source)
        with open(source, "rb") as stream:
            data = _read_all(name, stream, MAX_BYTES)
    elif hasattr(source, "read"):
        name = str(getattr(source, "name", "the file"))
        data = _read_all(name, source, MAX_BYTES)
    else:
        raise TypeError(f"path must be a file's path or an open file, not {brief(source)}")
    for magic, opener in _PACKED.items():
        if isinstance(data, bytes) and re.match(magic, data):
            try:
                return name, _read_all(name, opener(io.BytesIO(data)), unpacked_limit(data))  # type: ignore[operator]
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"{name}: the archive is damaged or cut short ({error})") from None
    return name, data


def _read_all(name: str, stream: IO[Any], limit: int) -> bytes | str:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_size(name, size, limit)
    return chunk.join(chunks)


def unpacked_limit(packed: bytes) -> int:
    return min(MAX_BYTES, max(_RATIO_FLOOR, _MAX_RATIO * len(packed)))


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(
            f"{name}: the content passes the limit of {limit / 2**20:,.0f} MiB (at most "
            f"{MAX_BYTES // 2**30} GiB, and {_MAX_RATIO} times the size of an archive)"
        )


def _decode(file: Text, data: bytes, encoding: str | None) -> str:
    chosen = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if chosen is None and (declared := _XML_ENCODING.match(head)):
        # Some programs declare UTF-16 and write UTF-8, in which alone this pattern can match.
        chosen = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
    if chosen is None and head.count(0) > len(head) // 4:  # UTF-16 without its mark
        chosen = "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
    try:
        return data.decode(chosen or "utf-8")
    except LookupError:
        raise file.error(f"encoding must name a text encoding, not {chosen!r}") from None
    except UnicodeDecodeError as error:
        position = error.start
    # A file with some valid UTF-8 characters is damaged UTF-8, not a code page.
    if chosen is None and data.decode("utf-8", "ignore").isascii():
        try:
            content = data.decode("cp1252")
        except UnicodeDecodeError as error:
            position = error.start
        else:
            file.warn("not UTF-8, so read as Windows-1252", "else set encoding= (--encoding)")
            return content
    raise file.error(
        f"byte 0x{data[position]:02x} is not valid {chosen or 'UTF-8'}; "
        "mend it, or name the file's encoding with encoding= (--encoding)",
        data.count(b"\n", 0, position) + 1,
    )

"""Text as people save it. Every text input is decoded here."""

import codecs
import re
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.code_pages import NAMES, likeliest_code_page
from scanward.formats.notices import notice
from scanward.formats.source import Content

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""Characters that no XML file can hold, and so no workbook."""

SUPERSCRIPTS = dict(zip("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺", strict=True))
SUBSCRIPTS = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
"""Raised and lowered digits are spelt as such, so that 10⁹ never becomes 109."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 4096
"""So many bytes or characters tell what kind of text a file is."""
_BYTES_PER_ZERO, _LOPSIDED = 20, 10
"""UTF-16 has a zero in so many bytes, and this many times more of them in one half of each pair than in the other."""
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_REMEDY = "Save the file again with the encoding UTF-8"


def read_text(path: Path | str, *, keep_line_ends: bool = False) -> str:
    r"""The file's text, without a byte-order mark and with `\n` for every kind of line end."""
    text = decode(Content(Path(path)).whole(), Path(path))
    return text if keep_line_ends else unix_lines(text)


def read_word_list(path: Path | str) -> list[str]:
    """One entry a line; blank lines and lines that start with # are left out."""
    return [word for line in read_text(path).split("\n") if (word := line.strip()) and not word.startswith("#")]


def unix_lines(text: str) -> str:
    # Two returns come from a file that was converted to Windows line ends twice.
    return re.sub("\r\r\n|\r\n?", "\n", text)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / _BYTES_PER_ZERO, _LOPSIDED * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def looks_binary(text: str) -> bool:
    head = text[:_HEAD]
    return "\0" in head or len(_BINARY.findall(head)) > max(len(head) / 100, 1)


def decode(data: bytes, path: Path, declared: str | None = None) -> str:
    """A guessed code page is never silent: there is a notice of it."""
    encoding = marked_encoding(data)
    if encoding is None and looks_binary(data[:_HEAD].rstrip(b"\0").decode("latin-1")):
        raise FileError(path, "is not a text file")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
        if encoding is not None or (declared is None and _mostly_utf8(data)):
            name = (encoding or "utf-8").upper()
            raise FileError(
                path, f"line {line} has characters that are not {name}, unlike the rest. {_REMEDY}"
            ) from None
        text = _decode_legacy(data, path, declared, line)
    # Joined files keep their marks, and old editors end a file with Ctrl+Z or pad it with zeros.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a\0")
    if looks_binary(text):
        raise FileError(path, "is not a text file")
    return text


def _mostly_utf8(data: bytes) -> bool:
    text = data[:1_000_000].decode("utf-8", "replace")
    return sum(not character.isascii() for character in text) >= 2 * text.count("\ufffd")


def _decode_legacy(data: bytes, path: Path, declared: str | None, line: int) -> str:
    encoding = declared or likeliest_code_page(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        raise FileError(path, f"line {line} has characters that Scanward cannot make out. {_REMEDY}") from None
    if encoding and not declared:
        name = NAMES.get(encoding, encoding.replace("cp", "Windows-"))
        notice(path, f"is not UTF-8, so it was read as {name}. If line {line} looks wrong, save the file as UTF-8")
    return text

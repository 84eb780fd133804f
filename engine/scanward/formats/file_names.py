"""A file's name as text that every format can hold."""

import re
from pathlib import Path

from scanward.formats.text import NOT_IN_XML

_ESCAPED_BYTES = range(0xDC80, 0xDD00)
"""Python holds each byte of a name that is not UTF-8 as one of these surrogates."""
_FIRST_LATIN_1_SIGN = 0xA0


def readable_name(path: Path | str) -> str:
    """Bytes that are not UTF-8 are read as Latin-1, and control characters are written like `%1B`.

    A `?` for each would give two patients' files, `Mäller` and `Müller`, the same name in a result.
    """
    return NOT_IN_XML.sub(_spelt_out, str(path))


def _spelt_out(found: re.Match[str]) -> str:
    code = ord(found[0])
    if code in _ESCAPED_BYTES:
        code &= 0xFF
        if code >= _FIRST_LATIN_1_SIGN:
            return chr(code)
    return f"%{code:02X}"

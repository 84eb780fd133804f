"""The pieces of ODL text: strings, names and comments, and what word processors do to them."""

from collections.abc import Iterator
from dataclasses import dataclass

import regex

IDENTIFIER = r"[\p{L}_][\p{L}\p{M}\p{N}_]*"
NUMBER = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
KEYWORDS = (
    *("source", "struct", "union", "page", "let", "check", "hskip", "vskip", "as", "list"),
    *("in", "at", "optional", "review", "agree", "unit", "loinc", "ucum", "decimal"),
    *("next", "repeats", "continues", "on", "every", "pages", "subject", "record_date"),
    *("table", "spanning", "under", "except", "until", "sample"),
    *("one", "any", "of", "tick", "box", "score", "handwritten", "cells"),
)

_PIECES = regex.compile(
    r"(?P<comment>(?:#|//)[^\n]*)"
    r'|(?P<string>"(?:\\.|[^"\\\n])*+"|["“”„«](?:\\.|[^"“”»\\\n])*+["“”»])'
    r"|(?P<quoted>`[^`\n]*`)"
    rf"|(?P<number>{NUMBER}(?:(?:pixels?|px|w|h)\b)?|\\[stn])"
    rf"|(?P<word>{IDENTIFIER})"
    r"|(?P<other>.)"
)
_LINE_END = regex.compile("\r\n|[\r\u2028\u2029\x85]")
_INVISIBLE = regex.compile(r"[\s\p{Cf}]")
_PLAIN = {**dict.fromkeys("‐‑‒–—−", "-"), "×": "*", "；": ";", "，": ","}
_LAST_ESCAPED = 0xFFFF  # An escape has four digits.
_ESCAPE = regex.compile(r'\\(["\\]|u(?![dD][89a-fA-F])[0-9a-fA-F]{4})')


@dataclass(frozen=True, slots=True)
class Lexeme:
    """A run of ODL text, and where it starts.

    `kind` is comment, string, quoted, number, word or other.
    """

    kind: str
    text: str
    start: int


def pieces(text: str) -> Iterator[Lexeme]:
    """All but the line ends. This never fails, so that half-typed text can be highlighted."""
    return (Lexeme(found.lastgroup or "other", found[0], found.start()) for found in _PIECES.finditer(text))


def plain_code(text: str) -> tuple[str, list[Lexeme]]:
    """The code in plain punctuation with its comments blanked, each character in its line and column; the comments."""
    text = _LINE_END.sub("\n", text.removeprefix("\ufeff"))
    code, comments = list(text), []
    for piece in pieces(text):
        end = piece.start + len(piece.text)
        if piece.kind == "comment":
            comments.append(piece)
            code[piece.start : end] = " " * len(piece.text)
        elif piece.kind == "string":
            code[piece.start] = code[end - 1] = '"'
        elif piece.kind == "other":
            code[piece.start] = " " if _INVISIBLE.match(piece.text) else _PLAIN.get(piece.text, piece.text)
    return "".join(code), comments


def is_identifier(name: str) -> bool:
    return regex.fullmatch(IDENTIFIER, name) is not None


def read_string(literal: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1][1:], 16)) if len(found[1]) > 1 else found[1], literal[1:-1])


def write_string(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    written = (c if c.isprintable() or ord(c) > _LAST_ESCAPED else f"\\u{ord(c):04x}" for c in escaped)
    return '"' + "".join(written) + '"'


def read_pattern(literal: str) -> str:
    """Backslashes belong to the regular expression, except before a quote."""
    return regex.sub(r"\\.", lambda found: '"' if found[0] == '\\"' else found[0], literal[1:-1])


def write_pattern(pattern: str) -> str:
    def written(found: regex.Match[str]) -> str:
        if _LINE_END.match(last := found[0][-1]) or last == "\n":
            return f"\\u{ord(last):04x}"
        return {'"': '\\"', "\\": "\\\\"}.get(found[0], found[0])

    return '"' + regex.sub(r"(?s)\\?.", written, pattern) + '"'

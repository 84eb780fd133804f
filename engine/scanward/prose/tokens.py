"""Words, numbers and punctuation, with their places."""

from typing import NamedTuple

import regex

_TOKEN = regex.compile(
    r"""
      (?P<address> (?:https?://|www\.)[^\s<>"]*[\w/] | \w[\w.+-]{0,63}+@[\w-]+(?:\.[\w-]+)+ )
    | (?P<initials> (?<![°º])\p{Lu}\.(?:-?\p{Lu}\.)*(?!\p{Ll}) )
    | (?P<number> \d+(?:[.,:/]\d+)* )
    | (?P<word>
          (?i:[cdjlmnst]|qu|jusqu|lorsqu|puisqu)['’](?=\s?\p{L})  # An elided article is a word of its own.
        | \p{L}(?:\.\p{Ll})+(?=\.)
        | \p{L}[\p{L}\p{M}\d]*(?:(?:[-‐&]|['’](?![sS]\b))[\p{L}\d][\p{L}\p{M}\d]*)*
        | (?<=\p{L})['’][sS]\b
      )
    | (?P<mark> \S )
    """,
    regex.VERBOSE,
)


class ProseToken(NamedTuple):
    """A word, number or mark, with its place in the text. `kind` is word, initials, number, address or mark."""

    kind: str
    text: str
    start: int
    end: int

    @property
    def capitalised(self) -> bool:
        return self.kind in ("word", "initials") and self.text[0].isupper()


def tokenize(text: str, start: int, end: int) -> list[ProseToken]:
    return [
        ProseToken(found.lastgroup or "mark", found[0], *found.span()) for found in _TOKEN.finditer(text, start, end)
    ]

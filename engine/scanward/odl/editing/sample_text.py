"""A template's text with and without its `sample` lines. The rest stays as its author laid it out."""

from itertools import pairwise

import regex

from scanward.odl.syntax.lexing import pieces, read_string, write_string

_MAY_HAVE_ONE = regex.compile(r'sample\s*["“”„«]')
_END = regex.compile(r"[ \t]*;*[ \t]*\r?\n?")


def without_samples(text: str) -> tuple[str, tuple[str, ...]]:
    """The text that is left, and the samples in order."""
    if not _MAY_HAVE_ONE.search(text):
        return text, ()
    code = [piece for piece in pieces(text) if piece.kind != "comment" and piece.text.strip()]
    kept, samples, done, depth = [], [], 0, 0
    for piece, following in pairwise(code):
        depth += (piece.text == "{") - (piece.text == "}")
        if not depth and piece.text == "sample" and following.kind == "string":
            samples.append(read_string(following.text))
            kept.append(text[done : piece.start])
            end = _END.match(text, following.start + len(following.text))
            done = end.end() if end else len(text)
    return ("".join([*kept, text[done:]]).rstrip() + "\n" if samples else text), tuple(samples)


def with_samples(text: str, samples: tuple[str, ...]) -> str:
    if not any(samples):
        return text
    lines = "".join(f"sample {write_string(sample)};\n" for sample in samples)
    last = [piece.text for piece in pieces(text) if piece.kind != "comment" and piece.text.strip()][-1:]
    # The last statement of a text may lack its semicolon.
    return text.rstrip() + ("\n" if last in ([], [";"]) else "\n;\n") + "\n" + lines

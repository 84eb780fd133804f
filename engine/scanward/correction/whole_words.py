"""Words that a misread letter has cut into pieces, as in `exam^nation` or `pa(ient`."""

from collections.abc import Container, Iterator, Mapping, Sequence

from scanward.correction.lattice import LONGEST_HYPOTHESIS
from scanward.correction.pieces import NUMBER, TextPiece

HYPHENS = frozenset("-‐¬\xad")
# Writers put these between words with no space.
JOINERS = HYPHENS | frozenset("/.,:;–—")
# At a word's edge these are taken to be what they seem.
PUNCTUATION = HYPHENS | frozenset(".,")
FEWEST_LETTERS, FEWEST_LETTERS_BESIDE_MARK = 3, 2


def cut_words(pieces: Sequence[TextPiece], at: int, known: Container[str]) -> Iterator[tuple[str, int]]:
    """Each run of touching pieces from `at` that may be one word, with its number of pieces."""
    if pieces[at].text in PUNCTUATION or pieces[at].key == NUMBER:
        return
    for end in range(at + 1, min(at + LONGEST_HYPOTHESIS, len(pieces))):
        if pieces[end].gap or pieces[end].key == NUMBER:
            return
        run = pieces[at : end + 1]
        if run[-1].text not in PUNCTUATION and not is_sound(run, known):
            text = "".join(piece.text for piece in run)
            fewest = FEWEST_LETTERS_BESIDE_MARK if end == at + 1 else FEWEST_LETTERS
            if sum(map(str.isalpha, text)) >= fewest:
                yield text, len(run)


def is_sound(run: Sequence[TextPiece], known: Container[str]) -> bool:
    """Whether touching pieces are known words, with only such marks between them as writers put there."""
    words = [at for at, piece in enumerate(run) if piece.key[0].isalpha()]
    inner = run[words[0] : words[-1]] if words else ()
    return all(run[at].key in known for at in words) and not any(map(_is_stray, inner))


def is_fragment(pieces: Sequence[TextPiece], at: int, length: int, counts: Mapping[str, int]) -> bool:
    """Whether a stray mark or an unknown elision ties these pieces to more letters, of what may be one word."""
    for place, step in ((at - 1, -1), (at + length, 1)):
        marks: list[TextPiece] = []
        while 0 <= place < len(pieces) and not pieces[max(place, place - step)].gap:
            piece = pieces[place]
            if piece.key[0].isalpha():
                elided = pieces[min(place, place - step)].key
                unknown_elision = elided.endswith("'") and elided not in counts
                if unknown_elision or any(map(_is_stray, marks)):
                    return True
                break
            if piece.key == NUMBER:
                break
            marks.append(piece)
            place += step
    return False


def _is_stray(piece: TextPiece) -> bool:
    return len(piece.text) == 1 and not piece.text.isalnum() and piece.text not in JOINERS

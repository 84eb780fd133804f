"""The short stretches in which what was seen differs from what is right."""

from collections.abc import Iterator
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from scanward.correction.pieces import without_accents

# (right, seen): at most two characters on either side, and one side may be empty.
Edit = tuple[str, str]

LONGEST_SIDE = 2

# Guesses to start from, as the chance of each misreading of one occurrence. Mining replaces them.
ACCENT, LOOK_ALIKE, SAME_SHAPE_CAPITAL, OTHER_CAPITAL, ANY_CHARACTER = 3e-3, 8e-4, 1e-3, 5e-5, 3e-5
THIN_DROPPED, DROPPED, THIN_ADDED, ADDED, ANY_PAIR = 8e-4, 2e-4, 3e-5, 5e-6, 1e-6
ECHO = 1e-4
NEARLY_ALIKE, PAIR_FOR_PAIR = LOOK_ALIKE / 4, ANY_PAIR / 30
SPACE_ADDED, HYPHEN_ADDED, SPACE_DROPPED, MARK_FOR_SPACE = 5e-5, 5e-5, 3e-4, 5e-5

_THIN = "iltrIf1'j"
_GROUPS = (
    "ilI1t!|jJ]}", "tf", "fl", "tr", "ri", "aoec", "as", "es", "nu", "nm", "nh", "nr", "hb", "vy", "gq", "gp", "lL",
    "O0oQD", "S5$", "B8", "CG", "EF", "aà4@&", ".,", "l[{()/\\", "t(+£", "i:;'", "e€", "c¢(",
)  # fmt: skip
_ALIKE = {(one, other) for group in _GROUPS for one in group for other in group}
_MERGED = (
    "m rn", "m in", "m ni", "m nn", "m rr", "n ri", "n ii", "n ti", "u ii", "u ti", "u li", "h li", "h ti",
    "d cl", "d ct", "w vv", "w iv", "W VV", "U Il", "H Il", "H fl", "æ ai", "œ oe", "œ ce",
    "k lc", "b li", "F l'", "P l'",
)  # fmt: skip
_ALIKE |= {(pair.split()[side], pair.split()[1 - side]) for pair in _MERGED for side in (0, 1)}
# For each text of lower-case letters, what it most often stands for.
_ORIGINALS = {
    "i": ("l", "t"), "l": ("i", "t", "f"), "t": ("l", "f", "r"), "f": ("l", "t"), "a": ("o", "e"), "e": ("o", "c", "é"),
    "c": ("o", "e"), "é": ("e",), "v": ("y",), "q": ("g", "o"), "n": ("ri", "ti", "m", "h"), "m": ("in", "ni", "rn"),
    "u": ("ti", "li"), "h": ("li",), "d": ("cl", "il"), "w": ("iv",), "rn": ("m",), "in": ("m",), "ni": ("m",),
}  # fmt: skip
_SPACING = {("", " "): SPACE_ADDED, ("", "-"): HYPHEN_ADDED, (" ", ""): SPACE_DROPPED}
_SHAPES = str.maketrans("lt1!|jf]}aec0@¢qyb5$", "iiiiiiiiioooooogvhss")


def shape(word: str) -> str:
    """A lower-case word with its accents dropped and its look-alike letters made the same."""
    return without_accents(word).translate(_SHAPES)


def look_alikes() -> set[Edit]:
    """The confusions that shapes alone suggest."""
    return {edit for edit in _ALIKE if edit[0] != edit[1]}


def stretches(right: str, seen: str) -> tuple[Edit, ...]:
    """Each run of differing characters, however long."""
    found: list[Edit] = []
    right_at = seen_at = 0
    for block in Levenshtein.editops(right, seen).as_matching_blocks():
        right_next, seen_next = block.a, block.b
        meant, given = right[right_at:right_next], seen[seen_at:seen_next]
        if not meant and len(given) == 1:
            if _echoes(before := seen[seen_at - 1 : seen_at], given):
                meant, given = before, before + given
            elif _echoes(after := seen[seen_next : seen_next + 1], given):
                meant, given = after, given + after
        if meant or given:
            found.append((meant, given))
        right_at, seen_at = right_next + block.size, seen_next + block.size
    return tuple(found)


def _echoes(right: str, added: str) -> bool:
    """A reader that wavers between two letters may give both, as in `proceèssus`."""
    return right.isalpha() and added != right and guessed_chance((right, added)) >= NEARLY_ALIKE


def originals(seen: str) -> Iterator[tuple[int, int, str]]:
    """Each common confusion that could have made this word: where it is, and what would be right there."""
    for start in range(len(seen)):
        for end in range(start + 1, min(start + LONGEST_SIDE, len(seen)) + 1):
            for right in _ORIGINALS.get(seen[start:end], ()):
                yield start, end, right


def is_capitalised(edit: Edit) -> bool:
    """Whether a small letter was seen as its capital."""
    return edit[0].upper() == edit[1]


def is_pair(stretch: Edit) -> bool:
    """Whether the stretch can be one confusion: 1:1, 1:2, 2:1 or 2:2, or one character added or dropped."""
    right, seen = map(len, stretch)
    return max(right, seen) <= LONGEST_SIDE and abs(right - seen) <= 1


def parts(stretch: Edit) -> tuple[Edit, ...]:
    """The stretch as single characters and merged pairs, cut where their shapes make it likeliest."""
    return _cut(*stretch)[1]


@lru_cache(maxsize=1 << 16)
def _cut(right: str, seen: str) -> tuple[float, tuple[Edit, ...]]:
    best: tuple[float, tuple[Edit, ...]] = (0.0, ()) if right or seen else (1.0, ())
    surplus = len(right) - len(seen)
    steps = [(1, 1)]
    if surplus:
        steps += [(1, 0), (2, 1)] if surplus > 0 else [(0, 1), (1, 2)]
    for taken, given in steps:
        edit = right[:taken], seen[:given]
        if taken <= len(right) and given <= len(seen) and (max(taken, given) == 1 or edit in _ALIKE):
            rest, edits = _cut(right[taken:], seen[given:])
            best = max(best, (rest, edits) if edit[0] == edit[1] else (rest * guessed_chance(edit), (edit, *edits)))
    return best


@lru_cache(maxsize=1 << 16)
def guessed_chance(edit: Edit) -> float:
    """What the shapes of the characters say, before any text has been seen."""
    right, seen = edit
    if edit in _SPACING:
        return _SPACING[edit]
    if edit in _ALIKE:
        return LOOK_ALIKE
    if not right:
        return THIN_ADDED if seen in _THIN else ADDED
    if not seen:
        return THIN_DROPPED if right in _THIN else DROPPED
    if (len(right), len(seen)) == (1, 2) and right in seen and _echoes(right, seen.replace(right, "", 1)):
        return ECHO
    if len(right) > 1 or len(seen) > 1:
        return ANY_PAIR if sorted(map(len, edit)) == [1, 2] else PAIR_FOR_PAIR
    if right == " ":
        return MARK_FOR_SPACE
    if right.lower() == seen.lower():
        return SAME_SHAPE_CAPITAL if right.lower() in "cosuvwxzpk" else OTHER_CAPITAL
    bare = without_accents(right), without_accents(seen)
    if bare[0] == bare[1]:
        return ACCENT
    return NEARLY_ALIKE if bare in _ALIKE else ANY_CHARACTER

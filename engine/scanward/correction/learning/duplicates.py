"""Confusions mined from documents that were scanned more than once."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence

from rapidfuzz.distance import Levenshtein

from scanward.correction.changes import WordLesson
from scanward.correction.channel import Channel, Misreadings

SHINGLE = 3
# The share of a document's runs of words that its copy must have too.
ALIKE = 0.4
SHORTEST_DOCUMENT = 20
MOST_WORDS_COMPARED = 200_000
LONGEST_DOCUMENT = 5000


def near_duplicates(documents: Sequence[Sequence[str]]) -> Iterator[tuple[int, int]]:
    """Each document that is a near copy of an earlier one, with that one."""
    first_seen: dict[tuple[str, ...], int] = {}
    for number, words in enumerate(documents):
        shingles = {tuple(words[at : at + SHINGLE]) for at in range(len(words) - SHINGLE + 1)}
        votes = Counter(first_seen.setdefault(shingle, number) for shingle in shingles)
        del votes[number]
        if votes and len(words) >= SHORTEST_DOCUMENT:
            earlier, shared = max(votes.items(), key=lambda vote: (vote[1], vote[0]))
            if shared >= ALIKE * len(shingles):
                yield earlier, number


def confusions_of_copies(documents: Sequence[Sequence[str]], known: Container[str]) -> Misreadings:
    """Where two copies differ in a word and only one has a known word, the other misread it."""
    misreadings, channel, compared = Misreadings(), Channel(Misreadings()), 0
    for earlier, later in near_duplicates(documents):
        one, other = documents[earlier][:LONGEST_DOCUMENT], documents[later][:LONGEST_DOCUMENT]
        for word, count in Counter(one).items():
            misreadings.add_occasions(word, 2 * count)
        for edit in Levenshtein.editops(one, other):
            if edit.tag == "replace":
                seen, right = sorted((one[edit.src_pos], other[edit.dest_pos]), key=lambda word: word.lower() in known)
                if right.lower() in known and seen.lower() not in known and WordLesson(seen, right).is_misreading:
                    misreadings.add_edits(channel.edits_between(right, seen))
        if (compared := compared + len(one)) > MOST_WORDS_COMPARED:
            break
    return misreadings

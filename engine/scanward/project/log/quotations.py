"""Words that templates took from documents: a box drawn too wide can make a patient's name part of a label."""

import re
from collections.abc import Collection, Iterable

from scanward.odl.syntax.arguments import KINDS
from scanward.odl.syntax.lexing import KEYWORDS, Lexeme, pieces
from scanward.project.storage.database import Database
from scanward.project.types import TEMPLATE

_WORD = re.compile(r"[^\W_]{3,}")
_SYNTAX = {*KEYWORDS, *KINDS, "dmy", "mdy", "ymd"}


def _words_only_in(database: Database, documents: Collection[str], texts: Iterable[str]) -> set[str]:
    """The words of these templates that the documents hold, and no other document does. All are case-folded."""
    wanted = {word for text in texts for word in _quotable(text)}
    found: set[str] = set()
    for document in documents if wanted else ():
        rows = database.rows(
            "SELECT text FROM page_texts WHERE rowid IN (SELECT id FROM pages WHERE document = ?1) UNION ALL "
            "SELECT before FROM decision_texts JOIN decisions USING (number) WHERE document = ?1",
            (document,),
        )
        found |= wanted.intersection(word.casefold() for (text,) in rows for word in _WORD.findall(text or ""))
    # A word on more pages than these documents have is certainly on another's.
    limit = 1 + sum(database.value("SELECT count(*) FROM pages WHERE document = ?", (one,)) for one in documents)
    holders = "SELECT document FROM page_texts t CROSS JOIN pages p ON p.id = t.rowid WHERE page_texts MATCH ? LIMIT ?"
    own = set(documents)
    return {word for word in found if all(one in own for (one,) in database.rows(holders, (f'"{word}"', limit)))}


def in_present_templates(database: Database, documents: Collection[str]) -> list[str]:
    """What would outlive these documents, for a person to look over before deleting them."""
    return sorted(
        _words_only_in(database, documents, [text for (text,) in database.rows("SELECT text FROM templates")])
    )


def erase_from_earlier_templates(database: Database, documents: Collection[str]) -> None:
    """Call it while the documents are still there. What a present template says stays, or it would stop working."""
    rows = database.rows(
        "SELECT number, before, after FROM decision_texts JOIN decisions USING (number) WHERE kind = ?", (TEMPLATE,)
    )
    words = _words_only_in(database, documents, {text for _, *texts in rows for text in texts if text})
    for (text,) in database.rows("SELECT text FROM templates"):
        words.difference_update(_quotable(text))
    if not words:
        return
    # Numbered, so that two fields keep different names.
    stand_ins = {word: f"erased{number}" for number, word in enumerate(sorted(words), 1)}
    for number, *texts in rows:
        before, after = (text and _without(text, stand_ins) for text in texts)
        database.execute("UPDATE decision_texts SET before = ?, after = ? WHERE number = ?", (before, after, number))
    # A value's place is its field's name, which may have been made from such a label.
    for document in documents:
        for number, place in database.rows("SELECT number, place FROM decisions WHERE document = ?", (document,)):
            database.execute("UPDATE decisions SET place = ? WHERE number = ?", (_without(place, stand_ins), number))


def _own_pieces(template: str) -> list[Lexeme]:
    """Texts, comments and names, as against the language's own words and numbers."""
    return [piece for piece in pieces(template) if piece.kind != "number" and piece.text.casefold() not in _SYNTAX]


def _quotable(template: str) -> list[str]:
    return [word.casefold() for piece in _own_pieces(template) for word in _WORD.findall(piece.text)]


def _without(template: str, stand_ins: dict[str, str]) -> str:
    for piece in reversed(_own_pieces(template)):
        text = _WORD.sub(lambda word: stand_ins.get(word[0].casefold(), word[0]), piece.text)
        if text != piece.text:
            template = template[: piece.start] + text + template[piece.start + len(piece.text) :]
    return template

"""What can be said of one token without a corpus: its case, part of speech, sound and printed width."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import jellyfish

# English, French and Dutch together: a page's language is not known, and the lists barely collide.
_CLOSED_CLASSES = {
    "determiner": "the a an this these those each its his her their our your my no any some all both "
    "le la les un une des ce cet cette ces son sa ses leur leurs notre votre vos mon ma het een deze uw",
    "preposition": "of in to for with on by from at as into between after before during through under over without "
    "de du à au aux en dans par pour sur avec sans sous chez après avant depuis van met voor op bij naar",
    "conjunction": "and or but that which who when while because if than whether et ou mais que qui dont si car dat",
    "pronoun": "i we you he she it they there me him them je nous vous il elle ils elles se lui ik wij hij zij",
    "auxiliary": "is are was were be been being has have had will would can could may should not "
    "est sont était été être ont avons avez sera ne pas werd wordt zijn heeft niet",
    "title": "dr pr prof professor professeur doctor docteur mr mrs ms miss mme mlle sister dhr mevr",
}
_CLOSED = {word: name for name, words in _CLOSED_CLASSES.items() for word in words.split()}
_ENDINGS = (
    ("noun", ("tion", "sion", "ment", "ness", "ity", "ité", "ance", "ence", "ogy", "gie", "ism", "eur", "heid")),
    ("adverb", ("ly",)),
    ("participle", ("ed", "é", "ée", "és", "ées")),
    ("verb", ("ing", "ize", "ise", "ate", "er", "ir", "ait", "ez")),
    ("adjective", ("al", "ale", "ic", "ique", "ive", "if", "ous", "eux", "euse", "ble", "ary", "aire", "ent", "ant")),
    ("plural", ("s",)),
)
_EDGES = re.compile(r"^\W+|\W+$")
_TAG = re.compile(r"([A-Z]{3,})-\d+")
_DIGITS = re.compile(r"\d+")
_LONGEST_ABBREVIATION = 2
# Printed widths, in average letters.
_WIDTHS = dict.fromkeys("ijl.,:;'’|!", 0.58) | dict.fromkeys("ftrI()[]-/", 0.72) | dict.fromkeys("mwMW%@—", 1.7)
SPACE, _SMALL, _CAPITAL = 0.55, 1.05, 1.4


@dataclass(frozen=True, slots=True)
class Traits:
    """The features of one token by itself.

    `head` and `tail` class a token by how it joins the token before it and the one after it.
    """

    word: str
    case: str
    speech: str
    sound: str
    head: str
    tail: str
    width: float


@lru_cache(maxsize=50_000)
def traits(token: str) -> Traits:
    core = _EDGES.sub("", token)
    tag = _TAG.fullmatch(core)
    word = f"<{tag[1]}>" if tag else _DIGITS.sub("0", (core or token).lower())
    case = "tag" if tag else _case(core)
    speech = word if tag else _speech(word, case)
    kind = f"{case}:{word if word in _CLOSED else speech}"
    plain = unicodedata.normalize("NFKD", core).encode("ascii", "ignore").decode()
    sound = jellyfish.soundex(plain) if plain.isalpha() else ""
    return Traits(word, case, speech, sound, _head(token, kind), _tail(token, core, kind), _width(token))


def _case(core: str) -> str:
    if not core:
        return "none"
    if core[0].isdigit():
        return "digit"
    if core.isupper():
        return "upper" if len(core) > 1 else "initial"
    return "capital" if core[0].isupper() else "lower"


def _speech(word: str, case: str) -> str:
    if word in _CLOSED:
        return _CLOSED[word]
    if case != "lower":
        return {"none": "punctuation", "digit": "number"}.get(case, "name")
    if word[1:2] in ("'", "’"):
        return "elided"
    return next((name for name, endings in _ENDINGS if word.endswith(endings)), "noun")


def _head(token: str, kind: str) -> str:
    if not token[0].isalnum():
        return token[0]
    if re.fullmatch(r"\d{1,3}\.", token):
        return "item"
    return kind + token[-1] if token[-1] in ",)" and not kind.startswith("lower") else kind


def _tail(token: str, core: str, kind: str) -> str:
    last = token[-1]
    if last.isalnum():
        return kind
    if last in "-‐\u00ad" and core[-1:].isalpha():
        return "hyphen"
    if last == "." and core and (len(core) <= _LONGEST_ABBREVIATION or kind.endswith(("prof", "mrs"))):
        return "short."
    return last + kind[0] if last in ",." else last


def _width(token: str) -> float:
    """In average letters of a proportional type, with the space that follows."""
    return SPACE + sum(_WIDTHS.get(letter, _CAPITAL if letter.isupper() else _SMALL) for letter in token)

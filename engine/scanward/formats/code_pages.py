"""Which legacy code page turns bytes into likely text.

General detectors need a paragraph or more, and a template or a table often has one accent or one degree sign.
So European code pages are judged by the letters that one language uses, and only the others by a detector.
"""

import re
from collections import Counter

_WESTERN = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúüïëèöñ", "áàâãçéêíóôõúü", "àèéìíòóùúïç", "åäöæøé", "áðéíóúýþæö")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâî",),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
    "iso8859_15": _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHERS = ["cp932", "gb18030", "cp949", "big5", "cp1255", "cp1256", "cp874", "koi8_r", "cp866", "cp1257"]
_SIGNS = "\u00a0‘’“”„«»–—…•·°±µ²³¹×÷€£¥§©®™½¼¾ºª¿¡‰"
_ODD_SPELLING = re.compile(
    r"[a-z][À-ÖØ-ÞŒŠŽА-ЯΑ-Ω]|[а-яά-ώ][А-ЯΆ-Ϋ]|[a-zA-Z][α-ωа-яА-Я]|[α-ωа-яА-Я][a-zA-Z]|[¡-ž]{4}"
    r"|[a-zA-Z][“„«•±×÷€£¥§©½¼¾¿¡‰¹³…‘][a-z]|\s[’”][a-z]|[a-z][„“¹¿¡‘](?!\w)"
)
_SAMPLE_BYTES = 200_000
_MOSTLY_RUNS, _ENOUGH_TO_DETECT = 0.4, 40
"""The detector is asked where this share of the bytes outside ASCII stand in runs, and there are so many of them."""
_COHERENT = 0.3
"""The detector overrules a European code page only where it finds the text this much like a language."""
_LAST_ASCII = 127
_ODDITIES, _ODDITIES_IN_RUNS = 0.5, 0.1
"""The most that likely text has, for each character outside ASCII."""

NAMES = {"iso8859_15": "ISO 8859-15", "mac_roman": "Mac Roman", "cp850": "DOS 850"}


def likeliest_code_page(data: bytes) -> str | None:
    """None where no code page makes sense of the bytes. Between equals the commoner one wins."""
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    foreign = sum(byte > _LAST_ASCII for byte in sample)
    scores = {name: _oddities(sample.decode(name, "replace"), _ALPHABETS[name]) for name in _ALPHABETS}
    best = min(scores, key=scores.__getitem__)
    # Accents stand alone, and other scripts come in runs, which a European code page can mimic by chance.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{2,}", sample))) > _MOSTLY_RUNS * foreign
    likely = best if scores[best] <= (_ODDITIES_IN_RUNS if in_runs else _ODDITIES) * foreign else None
    if not in_runs or foreign < _ENOUGH_TO_DETECT or likely == "cp1252":
        return likely
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=[*_OTHERS, *filter(None, [likely])], threshold=0.1).best()
    return match.encoding if match is not None and (likely is None or match.coherence > _COHERENT) else likely


def _oddities(text: str, alphabets: tuple[str, ...]) -> float:
    """Letters of a neighbouring language count half: a list of names has many."""
    counts = Counter(character for character in text if not character.isascii() and character not in _SIGNS)

    def outside(letters: str) -> int:
        return sum(count for character, count in counts.items() if character not in letters + letters.upper())

    strangers = (min(map(outside, alphabets)) + outside("".join(alphabets))) / 2
    return strangers + 3 * counts["\ufffd"] + len(_ODD_SPELLING.findall(text))

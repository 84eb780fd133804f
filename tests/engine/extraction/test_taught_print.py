"""Known words and confirmed crops lift a doubt about the print, but only where they really bear the reading out."""

from collections import Counter
from dataclasses import replace

import pytest

from drawing import pixels, printed, typeset
from scanward import ocr
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.teaching import applying
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.teaching.observations import Judgement, observations
from scanward.ocr.rereading import Reading
from scanward.odl.parser import parse
from scanward.odl.tree import Variable
from scanward.page import Glyph

UNSURE = 0.95
DIAGNOSES = ["Sinus rhythm", "Left atrial enlargement", "Inferior infarction (II,III)", "Normal axis"]
NUMBERS = ["1234", "5678", "9023", "4567", "8901", "3850"]


@pytest.fixture(autouse=True)
def nothing_is_drawn(monkeypatch):
    monkeypatch.setattr(applying, "STILL_ASKED", 0)


class Scripted(ocr.Rereader):
    """Looks at real ink, but its second readings are the given texts by turns."""

    def __init__(self, image, texts):
        super().__init__(lambda: image)
        self.texts = [*texts] * 5

    def readings(self, boxes, looks):
        return [[self._next(look) for look in looks] for _ in boxes]

    def _next(self, look):
        text = self.texts.pop(0)
        return Reading(look.reader, text, (UNSURE,) * len(text))


def value(kind, ink, read=(), experience=(), struck=False):
    """The page shows `ink`. It is first `read` as one text, then as the others."""
    first, *others = read or [ink]
    image = pixels(printed(typeset(f"Finding: {ink}", 40, 40)))
    page = typeset(f"Finding: {first}", 40, 40)
    if struck:
        box = page.words[1].box
        image[round(box.cy) - 1 : round(box.cy) + 2, round(box.x0) - 6 : round(page.words[-1].box.x1) + 6] = 0
    words = [page.words[0], *map(unsure, page.words[1:])]
    template = parse(f'source struct form {{ "Finding:"; {kind} finding; }};')
    found = match_page([template], replace(page, words=tuple(words), reader="ppocr"))
    taught = {"form": Experience(Counter(experience))}
    return sections_of(found, Scripted(image, others or [first]), taught).sections[0].values[0]


def unsure(word):
    step = word.box.width / len(word.text)
    glyphs = (Glyph(word.box.x0 + at * step, word.box.x0 + (at + 1) * step, UNSURE) for at in range(len(word.text)))
    return replace(word, confidence=UNSURE, glyphs=tuple(glyphs))


def confirmed(kind, text, crops=()):
    return list(dict.fromkeys(observations(Judgement("finding", Variable(kind), text, (), crops, text, text, True))))


@pytest.fixture(scope="module")
def diagnoses():
    return [each for text in DIAGNOSES * 3 for each in confirmed("text", text)]


@pytest.fixture(scope="module")
def digits():
    return [each for text in NUMBERS for each in confirmed("int", text, value("int", text).crops)]


def test_known_words_settle_readings_that_differ_in_a_letter(diagnoses):
    read = "Sinus rhythm", "Simus rhythm", "Sinus rhythm", "Sinus rhy thm", "Sinus rhythm", "Sinus rhythn"
    assert value("text", read[0], read).status == "review"
    taught = value("text", read[0], read, diagnoses)
    assert (taught.text, taught.status) == ("Sinus rhythm", "ok")
    assert "the same words" in taught.reason
    assert value("text", read[0], read, diagnoses, struck=True).status == "review"


def test_a_near_reading_is_proposed_but_not_trusted_against_the_readings(diagnoses):
    taught = value("text", "Sinus rhythm", ["Simus rhythm"], diagnoses)
    assert (taught.text, taught.status) == ("Sinus rhythm", "review")


@pytest.mark.parametrize(
    ("known", "other"),
    [
        ("Left atrial enlargement", "Right atrial enlargement"),
        ("Inferior infarction (II,III)", "Inferior infarction (I,III)"),
        ("Inferior infarction (II,III)", "Inferior infarction? (II,III)"),
        ("Normal axis", "Abnormal axis"),
        ("Left atrial enlargement", "No Left atrial enlargement"),
    ],
)
def test_a_side_a_lead_or_a_negation_is_never_taken_for_another(diagnoses, known, other):
    assert value("text", other, [other], diagnoses).text == other
    assert value("text", known, [known, other, known, known, other, known], diagnoses).status == "review"


@pytest.mark.parametrize("misread", ["Simus rhythm", "Inferior infarction (II,IIL)"])
def test_one_hurried_confirmation_does_not_make_a_misreading_trusted(diagnoses, misread):
    assert value("text", misread, [misread]).status == "review"
    assert value("text", misread, [misread], [*diagnoses, *confirmed("text", misread)]).status == "review"


def test_where_most_words_are_new_a_near_one_may_be_meant():
    names = [each for name in ("Jonson", "Miller", "Okafor", "Tanaka") for each in confirmed("text", name)]
    read = "Jonson", "Jonsen", "Jonson", "Jonson", "Jonsen", "Jonson"
    assert value("text", "Jonsen", read, names).status == "review"


def test_confirmed_crops_vouch_for_the_digit_that_is_printed_and_no_other(digits):
    read = "2380", "2380", "2380", "2380", "2380", "2880"
    assert value("int", "2380", read).status == "review"
    taught = value("int", "2380", read, digits)
    assert (taught.text, taught.status) == ("2380", "ok")
    assert "digits that look the same" in taught.reason
    assert value("int", "2880", read, digits).status == "review"
    assert value("int", "2380", read, digits, struck=True).status == "review"

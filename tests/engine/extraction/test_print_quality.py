"""Confidence knows the page: the same reading is worth less on worn print, and is then read again."""

from dataclasses import replace
from itertools import islice

import cv2
import numpy as np
import pytest

from drawing import drawn, pixels, typeset
from extracting import extract
from scanward import ocr
from scanward.correction.confusions import Confusions
from scanward.errors import FileError
from scanward.extraction.checks.reading.confidence import TRUSTED, Stage, features, weigh
from scanward.extraction.checks.reading.confidence_weights import WEIGHTS
from scanward.extraction.checks.reading.print_quality import first_ballots
from scanward.extraction.checks.reading.votes import Vote, fitted
from scanward.extraction.matching.matcher import match
from scanward.ocr.legibility import legibility
from scanward.ocr.rereading import FIRST_LOOKS, FURTHER_LOOKS, Reading
from scanward.ocr.strokes import thickened
from scanward.odl.parser import parse
from scanward.odl.tree import Variable
from scanward.page import Box

TEXT = "Platelets   238\nCreatinine   96\nHaemoglobin   13.8\nRhythm   regular"
TRUTH = ["238", "96", "13.8", "regular"]
TEMPLATE = parse("""source struct slip {
    { "Platelets"; int platelets; }; { "Creatinine"; int creatinine; };
    { "Haemoglobin"; float haemoglobin; }; { "Rhythm"; text rhythm; };
};""")


@pytest.fixture(scope="module")
def scan():
    image = pixels(drawn(TEXT))
    return ocr.read_page(image, ocr.get_reader(), turns=0), image


def read_as(page, confidence, *, keep=""):
    """The page as if its reader had been this sure of every word but one."""

    def unsure(word):
        glyphs = tuple(replace(glyph, confidence=confidence) for glyph in word.glyphs)
        return replace(word, confidence=confidence, glyphs=glyphs)

    return replace(page, words=tuple(word if word.text == keep else unsure(word) for word in page.words))


def values(page, image, cache=None):
    return extract([TEMPLATE], page, ocr.Rereader(lambda: image, cache, readers=["ppocr"])).values


def second_readings(cache):
    return [answer for key, answer in cache.items() if key.startswith("ppocr")]


def test_clean_print_is_trusted_at_its_first_reading(scan):
    cache = {}
    assert [(value.text, value.status) for value in values(*scan, cache)] == [(text, "ok") for text in TRUTH]
    assert not any("238" in reading for reading in second_readings(cache))


def test_a_sure_value_on_an_unsure_page_is_read_again(scan):
    page, cache = read_as(scan[0], 0.8, keep="238"), {}
    assert next(word.confidence for word in page.words if word.text == "238") > 0.995
    values(page, scan[1], cache)
    assert any("238" in reading for reading in second_readings(cache))


def test_without_a_picture_the_rest_of_the_page_decides(scan):
    good = read_as(scan[0], 0.998)
    on_good, on_worn = (extract([TEMPLATE], page).values[0] for page in (good, read_as(good, 0.8, keep="238")))
    assert on_good.status == "ok"
    assert (on_worn.text, on_worn.status, on_worn.reason) == ("238", "review", "the print is hard to read")


def test_misread_labels_lower_the_confidence_of_values():
    garbled = TEXT.replace("Creatinine", "Crcatinine").replace("Haemoglobin", "Haemoglebin")
    sound, worn = (extract([TEMPLATE], typeset(text, confidence=0.99)).values[0] for text in (TEXT, garbled))
    assert worn.confidence < sound.confidence


def test_a_page_that_was_extracted_once_needs_no_picture(scan):
    page, cache = read_as(scan[0], 0.9), {}
    first = values(page, scan[1], cache)
    again = ocr.Rereader(lambda: pytest.fail("the picture was loaded"), cache, readers=["ppocr"])
    assert extract([TEMPLATE], page, again).values == first


def test_print_that_cannot_be_seen_is_not_trusted_unless_it_was_typed(scan):
    def gone():
        raise FileError("slip.png", "is missing")

    claims = match(TEMPLATE, scan[0]).claims
    ballots = first_ballots([claim for claim in claims if claim.is_value], claims, "ppocr", ocr.Rereader(gone))
    assert ["missing" in ballot.votes[-1].failure for ballot in ballots] == [True] * len(TRUTH)
    claims = match(TEMPLATE, typeset(TEXT)).claims
    ballots = first_ballots([claim for claim in claims if claim.is_value], claims, "pdf", ocr.Rereader(gone))
    assert [ballot.is_settled() for ballot in ballots] == [True] * len(TRUTH)


def test_another_program_s_reading_is_trusted_only_with_a_second(scan):
    words = tuple(replace(word, confidence=1.0, glyphs=()) for word in scan[0].words)
    foreign = replace(scan[0], words=words, reader="hocr")
    assert {value.status for value in extract([TEMPLATE], foreign).values} == {"review"}
    assert {value.status for value in values(foreign, scan[1])} == {"ok"}


@pytest.mark.parametrize("seed", range(3))
def test_flaking_print_is_right_or_asked(scan, seed):
    image = scan[1].copy()
    holes = np.random.default_rng(seed).random((len(image) // 3, image.shape[1] // 3)) < 0.3
    image[cv2.resize(holes.astype(np.uint8), image.shape[1::-1], interpolation=cv2.INTER_NEAREST) > 0] = 255
    page = ocr.read_page(image, ocr.get_reader(), turns=0)
    found = values(page, image)
    assert len(found) == len(TRUTH)
    assert [
        value for value, text in zip(found, TRUTH, strict=True) if value.text != text and value.status == "ok"
    ] == []


def votes_for(shape, *texts):
    return [Vote("ppocr", text, fitted(shape, text, Confusions()), 0.95) for text in texts]


def test_in_a_tie_the_reading_that_saw_the_sign_wins():
    shape = Variable("int")
    assert weigh(shape, votes_for(shape, "14", "-14", "-14", "14"), {}).ranked[0].seen == "-14"


def test_a_reading_that_no_other_repeats_is_not_trusted(scan):
    claims = match(TEMPLATE, scan[0]).claims
    ballot, *_ = first_ballots([claim for claim in claims if claim.is_value], claims, "ppocr", None)
    assert ballot.consensus().confidence > TRUSTED
    ballot.votes += [Vote("ppocr", "#k", None, 0.4)] * len(FURTHER_LOOKS)
    assert ballot.consensus().confidence < TRUSTED


def test_every_weight_has_its_feature(scan):
    claims = match(TEMPLATE, scan[0]).claims
    ballot, *_ = first_ballots([c for c in claims if c.is_value], claims, "ppocr", ocr.Rereader(lambda: scan[1]))
    known = features(ballot.claim.item.shape, ballot.votes[0], ballot.votes, ballot.state)
    assert set(WEIGHTS) == set(Stage)
    assert {name for weights in WEIGHTS.values() for name in weights} <= set(known)


def test_each_look_is_stored_by_itself(scan):
    looks, cache = [look for look in (*FIRST_LOOKS, *FURTHER_LOOKS) if look.reader == "ppocr"], {}
    box = next(word.box for word in scan[0].words if word.text == "238")
    (readings,) = ocr.Rereader(lambda: scan[1], cache).readings([box], looks)
    assert [reading.text for reading in readings] == ["238"] * len(looks)
    assert len(cache) == len(looks)


def test_thickening_closes_a_broken_stroke():
    stroke = np.full((48, 48, 3), 255, np.uint8)
    stroke[20:25, 8:40] = 0
    stroke[:, 23:25] = 255
    assert thickened(stroke)[22, 10:38].max() < 128


def test_legibility_shows_fading_and_gaps_on_paper_and_on_screens():
    def measured(text="38", **colours):
        image = pixels(drawn(text, margin=4, **colours))
        return legibility(image[4:36])

    sound = measured()
    assert measured(ink="#bbb").contrast < sound.contrast / 3
    assert measured("3 8").gap > 2 * sound.gap
    assert measured(paper="black", ink="white") == pytest.approx(sound, abs=0.02)


@pytest.mark.parametrize("box", [Box(0, 0, 30, 12), Box(5, 5, 5, 5), Box(900, 900, 950, 920)])
def test_bare_paper_has_no_contrast(box):
    assert ocr.Rereader(lambda: np.full((40, 60, 3), 250, np.uint8)).legibility(box).contrast == 0


@pytest.mark.parametrize(("points", "status"), [(1, "review"), (4, "ok")])
def test_one_sure_point_does_not_settle_a_comma_with_two_meanings(points, status):
    image = pixels(drawn("Leucocytes   7.400"))
    page = ocr.read_page(image, ocr.get_reader(), turns=0)
    page = replace(page, words=tuple(replace(word, text=word.text.replace(".", ",")) for word in page.words))
    said = iter([("7.400", 1.0)] * points + [("7,400", 0.999)] * (4 - points))

    class Scripted(ocr.Rereader):
        def readings(self, boxes, looks):
            lines = islice(said, len(looks))
            return [[Reading("ppocr", text, (sure,) * len(text)) for text, sure in lines] for _ in boxes]

    template = parse('source struct slip { "Leucocytes"; float leucocytes; };')
    (value,) = extract([template], page, Scripted(lambda: image)).values
    assert value.status == status

"""Pages that are read by a template's sample, and those that must not be."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageDraw

from drawing import drawn, pixels, typeset
from scanward import ocr
from scanward.errors import ScanwardError
from scanward.extraction.by_sample import BySample
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.learning.fixed.learn import learn_with_pictures
from scanward.extraction.learning.learn import learn
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.pictures import RegistrationImage, sample_at
from scanward.ocr.geometry.deskew import carried
from scanward.ocr.parting_signs import parting_signs
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.workflows.pipeline.page_job import ExtractionTask, PageJob, run_job
from screens import photographed, screen, vitals

EYES = """
EYE CLINIC                   Refraction report
Name: {name}

Right eye                    Left eye
{first}: {0}                {first}: {1}
{second}: {2}                  {second}: {3}

Keep with the notes          Form of the year
Printed by the clinic        Page one of one"""
FIELDS = ("right_sphere", "left_sphere", "right_axis", "left_axis")
TYPED = dict(zip(FIELDS, ("1.25", "2.50", "135", "170"), strict=True))
LATER = dict(zip(FIELDS, ("3.75", "0.50", "145", "120"), strict=True))


def eyes(values, name="Ann Other", first="Sphere", second="Axis"):
    return drawn(EYES.format(*values.values(), name=name, first=first, second=second), size=22)


def learned(examples):
    images = {ocr.read_page(pixels(image), ocr.get_reader(), turns=0): pixels(image) for image, _ in examples}
    records = [([page], values) for page, (_, values) in zip(images, examples, strict=True)]
    return learn_with_pictures("form", records, images.get)


def extracted(template, image, folder):
    image.save(path := folder / "page.png")
    result = run_job(PageJob(path, 0, "auto", "en", task=ExtractionTask((template,))))
    values = [value for section in result.extraction.sections for value in section.values]
    return result, {value.field: value.text for value in values if value.status == "ok"}


@pytest.fixture(scope="module")
def refraction():
    return learned([(eyes(TYPED), TYPED)]).template


@pytest.fixture(scope="module")
def monitor():
    values = vitals(0) | {"systolic": "144", "diastolic": "87"}
    return learned([(photographed(screen(values), 0), values)])


def test_a_page_that_lies_on_its_side_and_smaller_is_read_in_its_places_alone(refraction, tmp_path):
    page = eyes(LATER, "Bo Sample")
    page = page.resize((round(page.width * 0.9), round(page.height * 0.9))).rotate(90, expand=True)
    result, trusted = extracted(refraction, page, tmp_path)
    assert trusted == LATER
    assert result.partial
    assert "Sample" not in result.page.text


def test_a_correction_of_a_word_holds_in_its_place_and_that_of_a_part_is_left_to_the_labels(refraction):
    image = pixels(eyes(LATER))
    page, by_sample = ocr.read_page(image, ocr.get_reader(), turns=0), BySample([refraction], lambda: image)
    word = next(each for each in page.words if each.text == "3.75")

    def corrected(text, box):
        typed = replace(word, text=text, box=box, confidence=1.0, glyphs=())
        return by_sample.match({}, replace(page, words=tuple(typed if each is word else each for each in page.words)))

    assert "8.75" in corrected("8.75", word.box).words.page.text
    assert corrected("8", replace(word.box, x1=word.box.x0 + word.box.width / 4)) is None


def test_the_sample_keeps_the_labels_and_nothing_of_the_patient(refraction):
    read = ocr.read_page(sample_at(refraction.samples[0]).image, ocr.get_reader(), turns=0).text
    assert read.count("Sphere") == 2
    assert not any(secret in read for secret in ("Ann", "Other", *TYPED.values()))
    assert parse(print_template(refraction)) == refraction


def test_a_revision_with_its_rows_swapped_gives_no_wrong_value(refraction, tmp_path):
    swapped = {field: LATER[field] for field in (*FIELDS[2:], *FIELDS[:2])}
    _, trusted = extracted(refraction, eyes(swapped, first="Axis", second="Sphere"), tmp_path)
    assert trusted.items() <= LATER.items()


def test_a_revision_with_another_label_does_not_pass_as_the_form(refraction, tmp_path):
    _, trusted = extracted(refraction, eyes(LATER, first="Prism "), tmp_path)
    assert not trusted.keys() & {"right_sphere", "left_sphere"}


def test_a_photo_of_a_monitor_is_learned_from_one_example(monitor, tmp_path):
    assert monitor.verdict == "The template reproduces all 6 typed values."
    # The slash has moved left by a digit, and a 7 stands where it was.
    later = vitals(3) | {"heart_rate": "111", "systolic": "94", "diastolic": "77", "mean": "101"}
    assert extracted(monitor.template, photographed(screen(later), 3), tmp_path)[1] == later


def test_a_pressure_whose_slash_is_not_seen_is_not_trusted(monitor, tmp_path):
    image = screen(vitals(4) | {"systolic": "120", "diastolic": "80"})
    ImageDraw.Draw(image).rectangle((115, 410, 410, 495), (14, 14, 18))
    image.paste(screen(vitals(4) | {"systolic": "120180", "diastolic": ""}).crop((115, 410, 385, 495)), (115, 410))
    _, trusted = extracted(monitor.template, photographed(image, 4), tmp_path)
    assert "heart_rate" in trusted
    assert not trusted.keys() & {"systolic", "diastolic"}


def test_a_number_under_a_cursor_of_another_colour_is_not_trusted(monitor, tmp_path):
    image = screen(vitals(5) | {"heart_rate": "88"})
    ImageDraw.Draw(image).line((720, 60, 720, 150), "white", 16)  # It leaves a 3 of the first 8.
    _, trusted = extracted(monitor.template, photographed(image, 5), tmp_path)
    assert "spo2" in trusted
    assert "heart_rate" not in trusted


def test_a_value_that_one_example_shows_twice_is_always_reviewed():
    page = drawn("HEART CHECK     Ward report\n\n250             250\n\nKeep with notes   Form one")
    result = learned([(page, {"rate": "250"})])
    assert "int rate review" in print_template(replace(result.template, samples=()))
    assert any("leave open where rate stands" in note for note in result.notes)


def test_fields_with_one_value_on_the_only_example_take_its_places_in_the_order_typed():
    form = "Rate: {}\nP: {} ms\nWidth: {} ms\nP/QRS: {}/{}"
    names = ("rate", "p_duration", "width", "p_axis", "qrs_axis")
    first, later = ("91", "0", "82", "0", "12"), ("69", "106", "136", "43", "259")
    template = learn("ecg", [(typeset(form.format(*first)), dict(zip(names, first, strict=True)))]).template
    (section,) = sections_of(match_page([template], typeset(form.format(*later)))).sections
    assert {value.field: value.text for value in section.values} == dict(zip(names, later, strict=True))


def test_a_symbol_that_every_example_has_before_a_value_is_not_asked_about(tmp_path):
    def strip(pulse):
        image = drawn(f"Rhythm strip\nRate   {pulse}")
        ImageDraw.Draw(image).polygon([(128, 90), (137, 94), (146, 90), (146, 98), (137, 108), (128, 98)], "black")
        return image, {"rate": pulse}

    template = learned([strip("68"), strip("93")]).template
    assert '"◆" optional' in print_template(replace(template, samples=()))
    assert extracted(template, strip("74")[0], tmp_path)[1] == {"rate": "74"}


def test_values_that_are_on_no_example_are_refused():
    with pytest.raises(ScanwardError, match="None of the typed values was found"):
        learned([(drawn("Pulse: 72\nWeight: 81"), {"height": "1.93"})])


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_finds_any_slight_turn_and_change_of_size(seed):
    random, sample = np.random.default_rng(seed), eyes(TYPED)
    angle, size = random.uniform(-8, 8), random.uniform(0.7, 1.4)
    page = eyes(LATER).rotate(angle, Image.Resampling.BICUBIC, fillcolor="white")
    page = page.resize((round(page.width * size), round(page.height * size)))
    fit = fit_to(RegistrationImage(pixels(sample)), RegistrationImage(pixels(page)))
    middle = carried(fit.matrix, np.array([sample.size]) / 2)[0]
    assert np.abs(middle - np.array(page.size) / 2).max() < 2
    assert fit.enlargement == pytest.approx(size, rel=0.02)


def test_another_form_does_not_fit():
    other = drawn(
        "GROCER'S RECEIPT\n\nMilk   1.20\nBread and butter   3.10\n\n\nTotal         4.30\nThank you", size=22
    )
    assert fit_to(RegistrationImage(pixels(eyes(TYPED))), RegistrationImage(pixels(other))) is None


@pytest.mark.parametrize(("text", "signs"), [("111/71", "/"), ("(17)", "()"), ("1717", "")])
def test_signs_are_told_from_digits(text, signs):
    ink = 1 - np.float32(drawn(text, size=70).convert("L")) / 255
    rows = np.flatnonzero((1 - np.float32(drawn("17", size=70).convert("L")) / 255).max(axis=1) > 0.5)
    assert "".join(sign for sign, _ in parting_signs(ink, (rows[0], rows[-1] + 1))) == signs

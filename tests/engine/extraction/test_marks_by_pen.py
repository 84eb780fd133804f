"""Finding options on a drawn form, and reading what a pen did to them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from drawing import pixels, printed, typeset
from pen_forms import BLACK, OFTEN, PENCIL, Form, Hand, scanned, template_for
from scanward.extraction.marks import answers
from scanward.extraction.marks.finding.items import items_for, questions_in
from scanward.extraction.marks.reading import read_marks
from scanward.extraction.pen.page import PenPage
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.making import FilledPage, make_sample
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.extraction.samples.places import places_of
from scanward.ocr.image import crop
from scanward.odl.resolve import fields
from scanward.page import Box


def grid_form():
    return Form(640).grid(8)


def option(form, question, at):
    return list(form.questions[question].options.values())[at]


def made(form, first):
    """The template and its sample, from one page."""
    template = template_for(form, first)
    return template, RegistrationImage(make_sample(template, [FilledPage(form.page, first)]).image)


@cache
def grid():
    """Its first page has the same answer all the way down, which must not be taken for print."""
    form = grid_form()
    hand = Hand(form)
    for row in range(8):
        hand.mark(option(form, row, 0))
    return form, *made(form, hand.done())


def read(template, sample, image):
    fit = fit_to(sample, RegistrationImage(image), places_of(template, sample.width, sample.height).boxes)
    return [(value.text, value.reason) for value in read_marks(PenPage(template, image, fit, np.eye(3))).values()]


def test_one_box_finds_a_grid_and_its_names_and_the_sample_keeps_no_mark():
    form, template, sample = grid()
    assert [each.path for each in fields(template)] == [f"q{number}" for number in range(1, 9)]
    assert {tuple(each.name for each in field.item.shape.options) for field in fields(template)} == {OFTEN}
    assert min(crop(sample.image, option(form, row, 0).padded(-6, -6)).min() for row in range(8)) > 215


@pytest.mark.parametrize(("how", "colour"), [("photo", PENCIL), ("fax", BLACK)])
def test_every_kind_of_mark_is_read(how, colour):
    form, template, sample = grid()
    hand, styles = Hand(form, 3, colour, width=2.5), ("cross", "tick", "slash", "ring", "cross", "ring", "tick")
    for row, style in enumerate(styles):
        hand.mark(option(form, row, row % 4), style)
    expected = [(OFTEN[row % 4], "") for row in range(7)] + [("", "")]
    assert read(template, sample, scanned(hand.done(), how, 4)) == expected


def test_doubtful_marks_are_asked_about_and_show_through_is_not():
    form, template, sample = grid()
    hand = Hand(form, 1, BLACK, care=3)
    for row in (0, 1, 4, 5):
        hand.mark(option(form, row, 1))
    hand.mark(option(form, 0, 3), "scribble").mark(option(form, 1, 2))
    hand.mark(option(form, 2, 1).moved(55, 0)).mark(option(form, 3, 2), pressure=0.42)
    hand.mark(option(form, 4, 0), pressure=0.1).mark(option(form, 6, 0), "scribble").mark(option(form, 7, 2), "dash")
    found = read(template, sample, scanned(hand.done()))
    assert [text for text, _ in found[:2] + found[4:6]] == ["Rarely", "Rarely+Often", "Rarely", "Rarely"]
    assert [reason for _, reason in found] == [
        *(answers.CORRECTED, answers.TWO_MARKS, answers.BETWEEN, answers.FAINT),
        *("", "", answers.SCRIBBLED, answers.STRUCK),
    ]


def test_a_hidden_option_is_never_taken_for_unmarked():
    form, template, sample = grid()
    image = Hand(form).mark(option(form, 0, 1)).done()
    crop(image, option(form, 3, 2).padded(12, 8))[:] = 255
    assert read(template, sample, image)[2:4] == [("", ""), ("", answers.HIDDEN)]


def test_a_place_with_any_corner_off_a_tilted_picture_is_not_read():
    form, template, sample = grid()
    image = Hand(form).done()
    fit = fit_to(sample, RegistrationImage(image))
    row = Box.around(form.questions[3].options.values())
    # The row's left end is on the picture, and so is the foot of its right end.
    rise = row.height / row.width * 0.9
    tilted = np.array([[1, 0, 0], [-rise, 1, rise * row.x0 - row.y0 + 1], [0, 0, 1]])
    assert PenPage(template, image, fit, np.eye(3)).shows(row)
    assert not PenPage(template, image, replace(fit, matrix=tilted), np.eye(3)).shows(row)


def test_a_grid_does_not_slip_by_a_row():
    form, template, sample = grid()
    image = np.roll(Hand(form).mark(option(form, 2, 1)).done(), 44, axis=0)
    assert [text for text, _ in read(template, sample, image)] == ["", "", "Rarely", *[""] * 5]


def test_an_intake_form_of_labelled_boxes_ringed_words_and_a_lone_box():
    form = Form(600).line("Sex:", ("Male", "Female")).line("Any allergies?", ("Yes", "No"), "word")
    form.list("Symptoms (tick all that apply)", ("Cough", "Fever", "Rash")).lone("I agree")
    first = Hand(form, 1).mark(option(form, 0, 0), "tick").mark(option(form, 1, 0), "ring").mark(option(form, 3, 0))
    template, sample = made(form, first.done())
    kinds = {each.path: each.item.shape.kind for each in fields(template)}
    assert kinds == {"sex": "one", "any_allergies": "one", "symptoms": "any", "i_agree": "box"}
    hand = Hand(form, 2).mark(option(form, 0, 1)).mark(option(form, 1, 1), "ring")
    hand.mark(option(form, 2, 0), "tick").mark(option(form, 2, 2), "tick")
    assert read(template, sample, scanned(hand.done())) == [("Female", ""), ("No", ""), ("Cough+Rash", ""), ("no", "")]


def test_bubbles_with_letters_in_them_and_numbers_to_ring():
    form = Form(640).grid(4, "oval", step=34, pitch=56, lettered=True).grid(3, "digit", striped=True)
    template, sample = made(form, Hand(form).mark(option(form, 0, 0), "fill").mark(option(form, 4, 1), "ring").done())
    assert [each.score for each in fields(template)[4].item.shape.options] == [0, 1, 2, 3]
    hand = Hand(form, 5, PENCIL, width=3)
    for row in range(7):
        hand.mark(option(form, row, (row + 1) % 4), "fill" if row < 4 else "ring")
    assert read(template, sample, scanned(hand.done())) == [(text, "") for text in "BCDA123"]


def test_columns_can_be_the_questions_and_empty_cells_the_options():
    form = Form(420).grid(3, "cell", ruled=True)
    image, (drag,) = pixels(form.image), form.drags
    assert not questions_in(form.page, image, drag)
    assert [each.names for each in questions_in(form.page, image, drag, "rows")] == [OFTEN] * 3
    assert [(each.column, len(each.options)) for each in questions_in(form.page, image, drag, "columns")] == [
        (name, 3) for name in OFTEN
    ]


def test_ordinary_print_holds_no_options():
    text = "Blood group   O   Doses   0\nSodium   140   mmol/L   N\nUrea   10   mmol/L   N\nOxygen   100   %   N"
    page = typeset(text)
    assert not questions_in(page, pixels(printed(page)), Box(0, 0, page.width, page.height))


def test_typed_boxes_in_plain_text_need_no_picture():
    page = replace(typeset("Smoker?   ☐ Yes   ☒ No"), plain=True)
    (group,) = items_for(questions_in(page, None, Box(0, 0, page.width, page.height)), None, ())
    label, question = group.shape.items
    assert (label.shape.text, question.name) == ("Smoker?", "smoker")
    assert [(each.name, each.at) for each in question.shape.options] == [("Yes", None), ("No", None)]

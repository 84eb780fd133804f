from dataclasses import replace

import pytest
from PIL import Image, ImageDraw, ImageFont

from projects import add_page
from scanward.errors import ScanwardError
from scanward.odl.resolve import fields
from scanward.page import Box, Page, Word
from scanward.project import Project
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.templates import authoring, views
from scanward.workflows.templates.drawing import boxes, suggesting
from scanward.workflows.templates.placement import place_in
from scanward.workflows.templates.scans import Scans

SIZE = 560, 330
BUTTONS = ("TREND", "ALARM", "FREEZE", "SETUP", "PRINT", "MENU")
PULSE, PRESSURE = Box(40, 55, 200, 145), Box(40, 170, 300, 245)


def monitor(pulse, pressure, shift=0):
    """The reading of the whole page has found its buttons, and none of its large numbers."""
    image = Image.new("RGB", SIZE, "#101418")
    pen, words = ImageDraw.Draw(image), []
    for at, text in enumerate(BUTTONS):
        for x, y in ((20 + 85 * at + shift, 12), (440 + shift, 55 + 44 * at)):
            pen.rectangle((x - 6, y - 4, x + 50 + 4 * at, y + 22), outline="#c0c0c0", width=2)
            pen.text((x, y), text, "white", ImageFont.load_default(14))
        words.append(Word(text, Box(x, y + 2, x + 9 * len(text), y + 16)))
    pen.text((60 + shift, 60), pulse, "#40ff60", ImageFont.load_default(70))
    for x, text in zip((55, 165, 200), pressure.partition("/"), strict=True):
        pen.text((x + shift, 175), text, "#e090ff", ImageFont.load_default(52))
    return Page(*SIZE, tuple(words), "ppocr"), image


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        yield opened


@pytest.fixture
def keys(project):
    shown = (("72", "128/84", 0), ("95", "146/93", 9))
    return [add_page(project, f"{each[0]}.png", *monitor(*each)) for each in shown]


def texts(project, keys):
    list(Pipeline(project, workers.call_here).extract_due())
    return [[value.text for value in views.values_on(project, key)] for key in keys]


def test_a_box_on_a_screen_gives_exact_places_on_whichever_page_it_is_drawn(project, keys):
    def draw(key, box, draft=None):
        addition = boxes.printed_addition(project, draft, project.pages.page(key), box, key)
        return authoring.draft_of(project, boxes.keep(project, addition).name)

    draft = draw(keys[1], PRESSURE, draw(keys[0], PULSE))
    assert all(each.item.at for each in fields(draft.sound))
    assert texts(project, keys) == [["72", "128", "84"], ["95", "146", "93"]]
    first, second = (place_in(Scans(project), project, draft, key, project.pages.page(key)) for key in keys)
    assert second.by_sample
    assert second.zones[0,].x1 - first.zones[0,].x1 == pytest.approx(9, abs=1.5)
    with pytest.raises(ScanwardError, match="a field already"):
        draw(keys[1], PULSE, draft)
    project.decisions.undo()
    assert texts(project, keys[:1]) == [["72"]]


def test_the_numbers_that_differ_between_screens_are_suggested(project, keys):
    suggested = suggesting.suggested_fields(project, None, keys[0])
    assert [field.texts for field in suggested.fields] == [("72", "95"), ("128", "146"), ("84", "93")]
    suggesting.add_suggested(project, suggested, {suggested.fields[2].name: "diastolic"})
    assert texts(project, keys) == [["84"], ["93"]]


def test_a_page_that_is_partly_read_is_read_whole_before_a_box_is_taken(project, keys, monkeypatch):
    page, read = project.pages.page(keys[0]), []
    project.pages.store_reading(keys[0], replace(page, words=()), partial=True)
    monkeypatch.setattr(Pipeline, "read", lambda _, key: read.append(project.pages.store_reading(key, page)))
    addition = boxes.printed_addition(project, None, project.pages.page(keys[0]), PULSE, keys[0])
    assert (read, addition.page.words) == ([True], page.words)

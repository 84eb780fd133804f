from dataclasses import replace

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from drawing import LINE, typeset
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.records.files import records_of
from scanward.odl.fields import field_with_role
from scanward.odl.pages import template_pages
from scanward.odl.parser import parse
from scanward.odl.resolve import field_paths
from scanward.project import PageKey
from scanward.workflows.projects.importing import add_file
from scanward.workflows.templates import relearning

HEAD, HEADING = "HILL CLINIC          Patient : {patient}\n\n", "Drug          Dose     Daily\n"
PAGES = (
    HEAD + "Weight  : {weight} kg\nPulse   : 72 bpm\n\nSeen in the morning clinic",
    HEAD + "Septum  : {septum} mm\n\n" + HEADING + "Aspirin       75       1\nRamipril      10       2",
    HEAD + HEADING + "Digoxin       125      1\nWarfarin      5        3\n\nWeeks   : {weeks}",
)
REPORTS = ((4711, 81, 11, 6), (5822, 64, 13, 9), (6933, 90, 14, 8))


def report(patient, weight, septum, weeks):
    texts = (text.format(patient=patient, weight=weight, septum=septum, weeks=weeks) for text in PAGES)
    return [replace(typeset(text, 60, LINE), width=684, height=330) for text in texts]


def add_document(project, path, pages):
    # Equal files would be one document.
    first, *rest = (Image.new("L", (684, 330), 255 - len(project.documents.all())) for _ in pages)
    first.save(path, save_all=True, append_images=rest)
    document = add_file(project, path).document.id
    for index, page in enumerate(pages):
        project.pages.store_reading(PageKey(document, index), page)
    return [PageKey(document, index) for index in range(len(pages))]


class Author:
    def __init__(self, ui, project, keys):
        self.ui, self.project, self.keys = ui, project, keys
        ui.open(project)
        ui.context.go_to(keys[0])
        self.mode = ui.mode("Template")
        self.session, self.panel = self.mode.session, self.mode.panel

    @property
    def template(self):
        return parse(self.project.templates.text(self.session.name))

    def show(self, page):
        self.ui.context.go_to(self.keys[page - 1])
        self.ui.settle()

    def box(self, page, first, last, left=50):
        self.show(page)
        self.ui.drag(left, (first + 1) * LINE, 520, (last + 2) * LINE)
        self.ui.settle()

    def select(self, path):
        self.session.select(next(entry.address for entry in self.session.entries if entry.path == path))

    def mark_subject(self, path):
        self.select(path)
        QTest.keyClick(self.panel.form.inputs["role"], Qt.Key.Key_Down)
        self.ui.settle()

    def record(self):
        pages = [sections_of(match_page([self.template], page)) for page in report(*REPORTS[2])]
        (record,) = records_of([self.template], pages)
        assert [(value.field, value.reason) for value in record.values if value.status != "ok"] == []
        return {value.field: value.text for value in record.values}


@pytest.fixture
def author(ui, project, tmp_path):
    author = Author(
        ui, project, add_document(project, tmp_path / "batch.tif", report(*REPORTS[0]) + report(*REPORTS[1]))
    )
    author.box(1, 0, 0, left=300)
    author.box(1, 2, 3)
    return author


def test_drawing_on_the_next_page_makes_it_a_page_of_the_template(author, ui):
    author.show(2)
    assert "make it page 2" in author.panel.note.text()
    author.box(2, 2, 2)
    assert "now page 2" in ui.messages[-1]
    assert [(entry.path, entry.pages) for entry in author.session.entries] == [
        ("patient", "all"),
        ("weight", "1"),
        ("pulse", "1"),
        ("septum", "2"),
    ]
    assert list(author.session.placement.zones) == [author.session.entry.zone]
    ui.press("Ctrl+Z")
    assert len(template_pages(author.template)) == 1
    ui.press("Ctrl+Shift+Z")
    author.select("septum")
    ui.press("Delete")
    assert len(template_pages(author.template)) == 1


def test_another_copy_of_the_first_page_is_no_new_page(author):
    author.box(4, 5, 5)
    assert len(template_pages(author.template)) == 1


@pytest.mark.parametrize("order", [("rows", "weeks"), ("weeks", "rows"), ("tick", "weeks")])
def test_a_table_goes_on_over_the_page(author, ui, order):
    author.box(2, 2, 2)
    author.box(2, 4, 6)
    for step in order:
        if step == "tick":
            author.select("rows[]")
            author.panel.form.inputs["continues"].click()
        else:
            author.box(3, *((2, 4) if step == "rows" else (6, 6)))
    author.box(3, 6, 6)
    assert "a field already" in ui.messages[-1]
    author.mark_subject("patient")
    assert field_with_role(author.template, "subject") == "patient"
    assert all("patient" in field_paths(page.template) for page in template_pages(author.template))
    values = author.record()
    assert [values[f"rows[{n}].drug"] for n in range(1, 5)] == ["Aspirin", "Ramipril", "Digoxin", "Warfarin"]
    assert (values["septum"], values["weeks"]) == ("14", "8")


@pytest.mark.parametrize("under_first_page", [True, False])
def test_typed_examples_of_several_pages(project, tmp_path, under_first_page):
    keys = add_document(project, tmp_path / "batch.tif", [page for each in REPORTS for page in report(*each)])
    typed = {}
    for at, (patient, weight, septum, weeks) in zip((0, 3), REPORTS, strict=False):
        for page, values in enumerate(({"patient": patient, "weight": weight}, {"septum": septum}, {"weeks": weeks})):
            key = keys[at + page * (not under_first_page)]
            typed.setdefault(key, {}).update({name: str(value) for name, value in values.items()})
    learning = relearning.learned(project, typed)
    template, notes = learning.template, tuple(learning.notes)
    assert (len(template_pages(template)), field_with_role(template, "subject"), notes) == (3, "patient", ())

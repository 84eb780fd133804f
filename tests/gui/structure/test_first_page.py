import pytest

from column_pages import collapsed, spaced
from drawing import typeset
from projects import add_page
from reports import extract
from scanward.formats.ocr_files.plain import text_to_page


@pytest.fixture
def pages(project):
    pages = {"form": typeset("Heart rate 72 bpm"), "scan": typeset(spaced()), "text": text_to_page(collapsed())}
    keys = {name: add_page(project, f"{name}.png", page) for name, page in pages.items()}
    project.templates.save("ecg", 'source struct ecg { "Heart rate"; int rate; "bpm"; }')
    extract(project)
    return keys


@pytest.mark.parametrize(("mode", "needy"), [("Columns", "text"), ("Structure", "scan")])
def test_a_form_is_left_for_a_page_with_work_but_only_at_first(ui, project, pages, mode, needy):
    ui.open(project)
    for expected in (needy, "form"):
        ui.mode("Read")
        ui.context.go_to(pages["form"])
        ui.mode(mode)
        ui.settle()
        assert ui.context.key == pages[expected]


def test_any_other_page_stays_on_screen(ui, project, pages):
    ui.open(project)
    ui.context.go_to(pages["scan"])
    ui.mode("Columns")
    ui.settle()
    assert ui.context.key == pages["scan"]

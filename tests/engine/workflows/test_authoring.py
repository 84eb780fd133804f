import pytest

from drawing import typeset
from scanward.errors import ScanwardError
from scanward.odl.tree import Length
from scanward.page import Box
from scanward.project import Project
from scanward.workflows.templates import authoring, views
from scanward.workflows.templates.drawing import boxes
from scanward.workflows.templates.outline import outline
from scanward.workflows.templates.placement import place

TEXT = 'source struct lab { "Results"; { text test; float result; } in <0w, 0.3h, 1w, 90>; };'
PAGE = typeset("Results\nSodium    141\nGlucose   5.4")


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        opened.templates.save("lab", TEXT)
        yield opened


def test_unfinished_text_outlives_the_session_and_the_sound_text_stays_in_use(project):
    authoring.save_text(project, "lab", TEXT[:-3])
    project.close()
    with Project.open(project.folder) as again:
        draft = authoring.draft_of(again, "lab")
        assert (draft.text, draft.error.problem) == (TEXT[:-3], "this { is never closed")
        assert again.templates.text("lab") == TEXT
        with pytest.raises(ScanwardError, match="mistake"):
            authoring.rename(again, draft, "other")


def test_a_name_typed_in_the_text_renames_but_never_overwrites(project):
    authoring.create(project, "ecg")
    ecg = project.templates.text("ecg")
    assert authoring.save_text(project, "lab", TEXT.replace("lab", "ecg")) == "lab"
    assert "already" in authoring.draft_of(project, "lab").error.problem
    assert authoring.save_text(project, "lab", TEXT.replace("lab", "blood")) == "blood"
    assert project.templates.all() == {"blood": TEXT.replace("lab", "blood"), "ecg": ecg}


def test_a_box_round_a_value_that_is_passed_over_makes_it_a_field(project):
    page = typeset("Heart report\nAge 35 Years   Pulse 72 bpm\nQT 380 / 440")
    text = '{ "Age"; int optional; "Years"; "Pulse"; int pulse; }; { "QT"; int qt; "/"; int optional; };'
    project.templates.save("ecg", f'source struct ecg {{ "Heart report"; {text} }};')
    box = Box.around(word.box for word in page.words if word.text in ("Age", "35", "Years"))
    boxes.keep(project, boxes.printed_addition(project, authoring.draft_of(project, "ecg"), page, box))
    values = place(authoring.draft_of(project, "ecg").sound, page).values
    assert {value.field: value.text for value in values} == {"age": "35", "pulse": "72", "qt": "380"}


def test_a_row_becomes_a_table(project):
    draft = authoring.draft_of(project, "lab")
    entry = outline(draft.sound)[0]
    assert entry.in_row
    authoring.repeat_row(project, draft, entry.address)
    template = authoring.draft_of(project, "lab").sound
    assert [each.path for each in outline(template)] == ["rows[]", "rows[].test", "rows[].result"]
    found = views.by_field(place(template, PAGE).values)
    assert [value.text for value in found["rows[].result"]] == ["141", "5.4"]


def test_a_moved_zone_keeps_its_units_and_a_held_key_is_one_step(project):
    step = None
    for left in (13, 39):
        draft = authoring.draft_of(project, "lab")
        registration = place(draft.sound, PAGE).registration
        step = authoring.move_zone(project, draft, (1,), registration, Box(left, 45, PAGE.width, 80), step)
    zone = authoring.draft_of(project, "lab").sound.root.shape.items[1].zone
    assert (zone.x0, zone.y0, zone.y1) == (Length(0.25, "w"), Length(0.5, "h"), Length(80))
    project.decisions.undo()
    assert project.templates.text("lab") == TEXT


def test_a_pattern_is_suggested_from_a_value():
    assert views.pattern_like("AB-123.4") == r"\p{L}+\-\d+\.\d+"

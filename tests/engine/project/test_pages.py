from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawing import typeset
from projects import add_page
from scanward.ocr.geometry.deskew import transform
from scanward.page import Box, Pose, Region, Word
from scanward.project import Change
from scanward.project.frames import Frame, carried
from scanward.workflows import words
from scanward.workflows.pipeline.reading import rotate

PAGE = typeset("HR : 15o bpm\n\nQRS 8 2 ms")


@pytest.fixture
def key(project):
    return add_page(project, "a.png", PAGE)


def test_edits_apply_over_the_reading_and_reach_the_search(project, key):
    words.replace_words(project, key, [PAGE.words[2]], "150")
    words.join_words(project, key, PAGE.words[5:7])
    words.delete_words(project, key, [PAGE.words[1]])
    words.replace_words(project, key, [PAGE.words[4]], "Q RS")
    assert project.pages.page(key).text == project.pages.text(key) == "HR 150 bpm\nQ RS 82 ms"
    assert project.pages.reading(key) == PAGE
    assert (project.documents.search("150"), project.documents.search("15o")) == ([key], [])
    while project.decisions.undo():
        pass
    assert project.pages.page(key) == PAGE


def test_an_added_word_joins_its_line_or_starts_one(project, key):
    words.add_words(project, key, [Word("(high)", Box(150, 4, 200, 26)), Word("PR", Box(0, 34, 24, 56))])
    assert project.pages.page(key).text == "HR : 15o bpm (high)\nPR\nQRS 8 2 ms"


def test_an_edit_outlives_a_reading_that_cuts_words_otherwise(project, key):
    words.replace_words(project, key, [PAGE.words[2]], "150")
    project.pages.store_reading(key, typeset("HR__:l5Obpm\n\nQRS 8 2 ms", left=1))
    assert project.pages.page(key).lines[0].text == "HR__: 150 bpm"


def test_an_edit_takes_no_digit_from_an_overlapping_neighbour(project):
    page = replace(PAGE, words=(Word("rate", Box(0, 0, 58, 20)), Word("163", Box(50, 0, 86, 20))))
    key = add_page(project, "b.png", page)
    words.replace_words(project, key, page.words[:1], "Rate")
    assert project.pages.text(key) == "Rate 163"


def test_regions_keep_their_words(project):
    regions = (
        Region("a", Box(0, 0, 200, 30), words=(0, 1, 2, 3)),
        Region("b", Box(0, 60, 200, 90), words=(4, 5, 6, 7)),
    )
    key = add_page(project, "b.png", replace(PAGE, regions=regions))
    words.delete_words(project, key, PAGE.words[:2])
    assert [region.words for region in project.pages.page(key).regions] == [(0, 1), (2, 3, 4, 5)]


def test_decisions_turn_with_the_page_and_undo_brings_the_reading_back(project, key):
    words.replace_words(project, key, [PAGE.words[2]], "150")
    project.decisions.record("Accept", [Change("value", key, "hr", "", "150", PAGE.words[2].box)])
    project.derived(key, "crops")["a"] = "b"
    rotate(project, key, 1)
    page = project.pages.page(key)
    assert (page.width, page.text, project.pages.waiting()) == (PAGE.height, "HR : 150 bpm\nQRS 8 2 ms", [key])
    assert project.decisions.current("value", key, "hr").box == page.words[2].box == Box(64, 60, 86, 96)
    assert not project.derived(key, "crops")
    project.decisions.undo()
    assert (project.pages.reading(key), project.pages.waiting()) == (PAGE, [])


def test_a_reading_that_a_rotation_overtook_is_dropped(project, key):
    asked = project.pages.info(key)
    rotate(project, key, 2)
    project.pages.store_reading(key, typeset("late"), asked)
    assert project.pages.waiting() == [key]


POSES = st.builds(Pose, st.integers(0, 3), st.floats(-12, 12), st.sampled_from([0, -0.15, 0.2]))


@given(POSES, POSES, st.floats(0, 900), st.floats(0, 1300))
def test_a_box_stays_on_its_ink_in_any_pose(old, new, x, y):
    def seen(pose):
        matrix, width, height = transform(900, 1300, pose)
        cx, cy, depth = matrix @ np.array([x, y, 1])
        return Box(cx, cy, cx, cy).scaled(1 / depth).padded(9, 9), Frame(width, height, pose)

    (box, before), (expected, after) = seen(old), seen(new)
    assert carried(box, before, after).corners == pytest.approx(expected.corners, abs=2.5)


def test_work_is_due_again_when_words_or_stamp_change(project, key):
    assert project.pages.due("extract", "1") == [key]
    project.pages.mark_done(key, "extract", "1", project.pages.info(key).revision)
    assert (project.pages.due("extract", "1"), project.pages.due("extract", "2")) == ([], [key])
    words.delete_words(project, key, PAGE.words[:1])
    assert project.pages.due("extract", "1") == [key]


@pytest.mark.parametrize("query", ["echo", "ÉCHOGRAPHIE 373/46", '"echo" (', "373/461*"])
def test_search_ignores_case_accents_and_operators(project, key, query):
    found = add_page(project, "b.png", typeset("Échographie 373/461"))
    assert project.documents.search(query) == [found]


def test_template_files_mirror_the_log_and_edits_by_hand_are_taken_in(project):
    folder = project.folder / "templates"
    project.templates.save("ecg", "one")
    project.templates.save("trace", "two", replaces="ecg")
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"trace.odl": "two"}
    project.decisions.undo()
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"ecg.odl": "one"}
    (folder / "ecg.odl").write_text("by hand")
    (folder / "lab.odl").write_text("new")
    project.templates.adopt_files()
    assert project.templates.all() == {"ecg": "by hand", "lab": "new"}
    assert [version.text for version in project.templates.versions("ecg")] == ["one", "by hand"]

from dataclasses import replace

import pytest

from drawing import typeset
from projects import add_page
from scanward.errors import ScanwardError
from scanward.page import BlockKind, Box, Word
from scanward.project import Project
from scanward.workflows.columns import pages as columns
from scanward.workflows.export.structure import export_structure
from scanward.workflows.learners import Learners
from scanward.workflows.structure import pages as structures
from scanward.workflows.structure.pages import page_structure
from scanward.workflows.words import replace_words

LETTER = """
The first part is here and it
runs on to a second line.


The second part is short.


The third part ends the page.
"""


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


def texts(project, key):
    return [block.text for block in page_structure(project, key).blocks]


def test_an_arrangement_outlives_another_reading_and_takes_in_new_words(project):
    page = replace(typeset(LETTER), height=400)
    key = add_page(project, "a.png", page)
    merged = structures.merge_blocks(project, key, page_structure(project, key), [1, 2])
    structures.move_blocks(project, key, merged, [1], 0)
    words = [replace(word, box=word.box.moved(3, 2)) for word in page.words[1:]]
    words.append(Word("Signed.", Box(0, 300, 80, 322), line=20))
    project.pages.store_reading(key, replace(page, words=tuple(words), reader="other"))
    assert texts(project, key) == [
        "The second part is short. The third part ends the page.",
        "Signed.",
        "first part is here and it runs on to a second line.",
    ]


def test_reset_and_undo(project):
    key = add_page(project, "a.png", typeset(LETTER))
    before = page_structure(project, key)
    split = structures.split_block(project, key, before, 0, before.blocks[0].lines[0])
    assert page_structure(project, key) == split
    assert structures.reset_blocks(project, key, split) == before
    project.decisions.undo()
    assert len(texts(project, key)) == 4


def test_a_block_that_is_called_a_table_gets_cells(project):
    key = add_page(project, "a.png", typeset("Liver     normal\nKidneys   small"))
    structure = page_structure(project, key)
    structure = structures.merge_blocks(project, key, structure, range(len(structure.blocks)))
    structures.retype_blocks(project, key, structure, [0], BlockKind.TABLE)
    assert page_structure(project, key).blocks[0].table.rows == [["Liver", "normal"], ["Kidneys", "small"]]


@pytest.mark.parametrize("plain", [True, False])
def test_columns_that_a_person_marked_are_read_apart(project, plain):
    page = replace(typeset("Cardiology The heart is of a normal\nWard seven size and beats well."), plain=plain)
    key = add_page(project, "a.png", page)
    columns.label_page(project, key, columns.page_columns(project, key), (1, 2), "Mark", finish=True)
    assert texts(project, key) == ["Cardiology\nWard seven", "The heart is of a normal size and beats well."]


def test_exported_text_has_the_corrections(project, tmp_path):
    key = add_page(project, "a.png", page := typeset(LETTER))
    structures.move_blocks(project, key, page_structure(project, key), [2], 0)
    replace_words(project, key, [page.words[-1]], "letter.")
    export_structure(project, Learners.of(project), [key.document], "text", tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text().startswith("The third part ends the letter.\n\nThe first")
    with pytest.raises(ScanwardError, match="No table"):
        export_structure(project, Learners.of(project), [key.document], "xlsx", tmp_path / "out.xlsx")
    assert not (tmp_path / "out.xlsx").exists()

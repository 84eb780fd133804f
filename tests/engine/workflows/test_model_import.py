"""Models that the commands train, imported into a project."""

import shutil
from dataclasses import replace

import pytest

from case_notes import notes
from drawing import typeset
from letters import letter
from projects import add_page
from scanward.errors import FileError
from scanward.formats.models.column_model import write_column_model
from scanward.project import Project
from scanward.workflows.columns.learning import model_in_use, retrain
from scanward.workflows.columns.pages import current_model
from scanward.workflows.columns.training import shipped_model
from scanward.workflows.labels.pages import BlockLabelling, label_set
from scanward.workflows.learners import Learners
from scanward.workflows.model_import import import_models
from scanward.workflows.model_list import list_models
from scanward.workflows.models import forget_lessons
from scanward.workflows.prose.decisions import ProseModels
from scanward.workflows.prose.pages import page_prose
from scanward.workflows.structure.pages import page_structure
from scanward.workflows.text.pages import corrected_page
from scanward_resources import resource


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


@pytest.fixture
def trained(scanward, tmp_path):
    def train(command, text, *options):
        (tmp_path / "text.txt").write_text(text, encoding="utf-8")
        assert scanward(command, "train", tmp_path / "text.txt", "--model", tmp_path / command, *options).code == 0
        return tmp_path / command

    return train


def forget_import(project, learners, slot):
    (model,) = (model for model in list_models(project, learners) if model.slot == slot)
    forget_lessons(project, [lesson for lesson in model.report().lessons if "imported model" in lesson.text])
    model.retrain()


def test_a_sentence_model_is_used_until_its_import_is_undone(project, trained):
    folder = trained("prose", "It is better with nebul. Atrovent and rest.\nShe agrees.\n\n" * 40)
    key, models = (
        add_page(project, "a.png", typeset("It is better with nebul. Atrovent and rest.")),
        ProseModels(project),
    )

    def ends():
        return page_prose(project, models, key, page_structure(project, key)).prose.ends

    assert len(ends()) == 1
    assert import_models(project, folder).message == "Imported the sentence model."
    shutil.rmtree(folder)
    assert ends() == ()
    project.decisions.undo()
    assert len(ends()) == 1


def test_a_sentence_model_of_another_language_takes_the_pages_in_that_language(project, trained):
    import_models(project, trained("prose", "La paciente tiene dolor.\nHoy toma una pastilla.\n\n" * 9, "--lang", "es"))
    texts = "La paciente toma una pastilla. Hoy tiene dolor.", "The patient takes a pill. She has no pain."
    keys, models = [add_page(project, f"{text[0]}.png", typeset(text)) for text in texts], ProseModels(project)
    assert [page_prose(project, models, key, page_structure(project, key)).language for key in keys] == ["es", "en"]


def test_a_text_corrector_outlasts_a_deletion_and_can_be_forgotten(project, trained):
    key, other = (add_page(project, f"{text[0]}.png", typeset(text)) for text in ("The biopsv showed", "Other"))
    learners, slot = Learners.of(project), import_models(project, trained("correct", notes())).slot
    project.delete_documents([other.document])
    learners.text.update()
    assert corrected_page(project, key).text == "The biopsy showed"
    forget_import(project, learners, slot)
    assert corrected_page(project, key).text == "The biopsv showed"


def test_a_column_model_takes_the_shipped_ones_place(project, tmp_path):
    write_column_model(replace(shipped_model(), pages=77), tmp_path / "model")
    slot = import_models(project, tmp_path / "model").slot
    assert retrain(project)
    assert (current_model(project).pages, "the imported model" in model_in_use(project)) == (77, True)
    forget_import(project, Learners.of(project), slot)
    assert current_model(project) is shipped_model()


def test_a_block_labeller_brings_its_labels_and_proposes_them(project):
    key, labelling = add_page(project, "a.png", letter(0)), BlockLabelling(project)
    import_models(project, resource("models", "demo-labels"))
    labelling.retrain()
    proposed = {one.label for one in labelling.page_labels(key, page_structure(project, key))} - {""}
    assert set(label_set(project)) == set(labelling.current_model().labels) >= proposed > set()
    project.decisions.undo()
    assert labelling.current_model() is None


def test_a_folder_without_a_sound_model_is_refused_and_changes_nothing(project, tmp_path):
    with pytest.raises(FileError, match="holds no model"):
        import_models(project, tmp_path)
    (tmp_path / "prose.json").write_text("{}")
    with pytest.raises(FileError, match="is damaged"):
        import_models(project, tmp_path)
    assert project.decisions.undo() is None


def test_the_command_imports(scanward, tmp_path):
    assert scanward("project", "create", tmp_path / "new").code == 0
    done = scanward("project", "import-model", tmp_path / "new", resource("models", "prose", "fr"))
    assert (done.code, "Imported the sentence model" in done.out + done.err) == (0, True)

"""Importing a model that one of the `train` commands, or another project's Export, has written."""

from pathlib import Path
from typing import NamedTuple

from scanward.errors import FileError
from scanward.formats.models import column_model, label_model
from scanward.project import Change, Project
from scanward.workflows.columns import pages as columns
from scanward.workflows.imported import copied_in
from scanward.workflows.labels import pages as labels
from scanward.workflows.labels.label_set import adding_labels
from scanward.workflows.prose import decisions as prose
from scanward.workflows.prose import training as prose_training
from scanward.workflows.text import files as text_files
from scanward.workflows.text import training as text_training


class ImportResult(NamedTuple):
    """What was imported, in words, and the job that the first such model now does."""

    message: str
    slot: str


def import_models(project: Project, folder: Path) -> ImportResult:
    """All the models in the folder as one step, or none if one is damaged."""
    project.database.require_writable()
    importers = {
        column_model.FILE_NAME: ("column model", _columns),
        label_model.MODEL: ("block labeller", _labels),
        prose_training.FILE: ("sentence model", _prose),
        text_files.MODEL_FILE: ("text corrector", _corrector),
    }
    found = dict(importer for name, importer in importers.items() if (folder / name).is_file())
    if not found:
        raise FileError(
            folder,
            "holds no model. Choose a folder that Export in the Models dialog, or a `train` command, has written",
        )
    changes = [change for importer in found.values() for change in importer(project, folder)]
    project.decisions.record("Import a model", changes)
    return ImportResult(f"Imported the {' and the '.join(found)}.", changes[0].place)


def _columns(project: Project, folder: Path) -> list[Change]:
    column_model.read_column_model(folder)
    return [copied_in(project, columns.MODEL, folder, [column_model.FILE_NAME])]


def _labels(project: Project, folder: Path) -> list[Change]:
    """Its labels come with it, or it could propose none."""
    model = label_model.read_edited_labeller(folder)
    names = label_model.MODEL, label_model.ENSEMBLE, label_model.RULES
    return [copied_in(project, labels.MODEL_NAME, folder, names), *adding_labels(project, model.labels)]


def _prose(project: Project, folder: Path) -> list[Change]:
    code = prose_training.load_model(folder).language.code
    return [copied_in(project, prose.SLOT + code, folder, [prose_training.FILE])]


def _corrector(project: Project, folder: Path) -> list[Change]:
    text_files.load_corrector(folder)
    return [copied_in(project, text_training.MODEL, folder, [text_files.MODEL_FILE, text_files.DENOISER_FILE])]

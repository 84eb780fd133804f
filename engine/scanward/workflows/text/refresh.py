"""Keeps a project's text corrector, its proposals and the documents' grades up to date with the store and the log."""

import json
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from scanward.columns.recovered import Recovered
from scanward.correction.changes import TextChange
from scanward.correction.corrector import Corrector
from scanward.correction.edits import stretches
from scanward.correction.grades import Grade
from scanward.correction.witnesses.second_readings import SecondReadings
from scanward.correction.words import Correction, corrections_of, located
from scanward.errors import FileError, ProjectError
from scanward.page import Box
from scanward.project import Decided, DocumentsDeleted, Event, PageKey, Project
from scanward.project.storage.database import NotWritableError
from scanward.project.types import FORGOTTEN, IMPORTED, WORD, Progress
from scanward.workflows.columns import pages as columns
from scanward.workflows.pipeline import workers
from scanward.workflows.projects.lifecycle import language_of
from scanward.workflows.text import denoiser as text_denoiser
from scanward.workflows.text import training as text_training
from scanward.workflows.text.decisions import PROPOSAL, decisions_on, lessons_from, teaching_decisions
from scanward.workflows.text.files import load_corrector, save_model
from scanward.workflows.text.pages import store_corrections, stored_corrections
from scanward.workflows.text.rereading import ScanSource, doubtful_words, second_readings
from scanward.workflows.text.review import WordSource
from scanward.workflows.text.sources import TextRole
from scanward.workflows.text.training import MODEL, Training, last_training

KINDS = frozenset({WORD, PROPOSAL, FORGOTTEN, IMPORTED, columns.KIND, *TextRole})
"""The decisions that bear on corrections."""
FEW_PAGES = 20
WORK = columns.TEXT_WORK
CROPS = "word crops"

Check = Callable[[], object]


class _DeletedMeanwhileError(Exception):
    """What was being learned may hold a deleted document's words, and must not be stored."""


class TextCorrection:
    """A project's text corrector, and the work of keeping it and its corrections up to date.

    Make one for each open project. It is safe on any thread, and runs one update at a time.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self._source = WordSource(project)
        self._working = threading.Lock()
        self._corrector: Corrector | None = None
        self._taught: list[str] | None = None
        self._documents: set[str] = set()
        self._deleted = False
        self.grades: dict[str, tuple[Grade, float]] = {}
        self.has_denoiser = self.wants_clean_text = False
        self.denoiser_stopped_at: float | None = None
        self._changed: list[PageKey] = []
        self._listeners: list[Callable[[list[PageKey]], object]] = []
        project.subscribe(self._on_event)

    def subscribe(self, listener: Callable[[list[PageKey]], object]) -> Callable[[], None]:
        """After each update, `listener` is told the pages whose corrections have changed."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def has_much_to_do(self) -> bool:
        project, training = self._project, last_training(self._project)
        return text_training.is_outdated(project, training) or len(self._due(training)) > FEW_PAGES

    def update(
        self,
        check: Check = lambda: None,
        progress: Progress = lambda *_: None,
        *,
        retrain: bool = False,
    ) -> None:
        """Does all that is due. `check` may raise to stop it; the next call goes on from there."""
        with self._working:
            while not self._project.read_only:
                if self._deleted:
                    self._corrector, self._deleted = None, False
                self._documents = {document.id for document in self._project.documents.all()}
                try:
                    self._catch_up(check, progress, retrain)
                    break
                except _DeletedMeanwhileError:
                    self._corrector = None
                except ProjectError:
                    if not self._deleted:
                        raise
            training = last_training(self._project)
            self.grades, self.has_denoiser = training.grades(), training.denoiser
            self.denoiser_stopped_at = text_denoiser.unfinished_share(self._project)
            self.wants_clean_text = not training.clean_words
            self._source.ask_all({document for document, (grade, _) in self.grades.items() if grade is Grade.UNUSABLE})
            changed, self._changed = self._changed, []
        for listener in tuple(self._listeners):
            listener(changed)

    def update_for_export(self, progress: Progress) -> None:
        """As `update`, except that on a full disk the corrections that are stored have to do."""
        with suppress(NotWritableError):
            self.update(progress=progress)

    def use_denoiser(self, wanted: bool, check: Check = lambda: None, progress: Progress = lambda *_: None) -> None:
        """Trains one, going on from any earlier stop, or drops it; then corrects every page again."""
        self._project.database.require_writable()
        self.update(check, progress)
        with self._working:
            corrector, before = self._loaded(check), replace(last_training(self._project), denoiser=wanted)
        # Decisions go on teaching the corrector meanwhile.
        confusions = corrector.model.confusions.plus(corrector.findings.mined).plus(corrector.taught.tally)
        denoiser = text_denoiser.train_for_project(self._project, confusions, check, progress) if wanted else None
        self.update(check, progress)
        with self._working, suppress(_DeletedMeanwhileError):
            self._train_with(denoiser if text_training.keeps_denoiser(self._project, before) else None, check)
        self.update(check, progress)

    def export(self, folder: Path) -> None:
        """A corrector for `scanward correct apply`, with the words and confusions that decisions taught."""
        self.update()
        with self._working:
            corrector = self._loaded(lambda: None)
            model, taught = corrector.model, corrector.taught
            confusions = model.confusions.plus(corrector.findings.mined).plus(taught.tally)
            save_model(replace(model, listed=(*model.listed, *sorted(taught.words)), confusions=confusions), folder)

    def _catch_up(self, check: Check, progress: Progress, retrain: bool) -> None:
        project = self._project
        if retrain or text_training.is_outdated(project, last_training(project)):
            self._train(check)
        if not last_training(project).id:
            return
        self._follow_decisions()
        if not self._due(last_training(project)):
            return
        corrector = self._loaded(check)
        training = last_training(project)
        keys = self._due(training)
        try:
            for number, key in enumerate(keys, 1):
                check()
                self._correct(key, corrector, training.id, check)
                if number == len(keys) or keys[number].document != key.document:
                    training.shares[key.document] = text_training.document_share(project, key.document, corrector)
                progress(number, len(keys))
        finally:
            self._store(training)

    def _due(self, training: Training) -> list[PageKey]:
        """A page of which only the values have been read waits until it is whole."""
        partly_read = set(self._project.pages.partly_read())
        return [key for key in self._project.pages.due(WORK, training.id) if key not in partly_read]

    def _train(self, check: Check) -> Corrector:
        denoiser = None
        if text_training.keeps_denoiser(self._project, last_training(self._project)):
            with suppress(FileError):  # A damaged one is dropped.
                denoiser = (self._corrector or load_corrector(self._project.model_path(MODEL))).model.denoiser
        return self._train_with(denoiser, check)

    def _train_with(self, denoiser: bytes | None, check: Check) -> Corrector:
        corrector, training = text_training.train_project(self._project, check, denoiser)
        with self._project.transaction(durable=False):
            self._store(training)
            save_model(corrector.model, self._project.model_path(MODEL))
        self._corrector, self._taught = corrector, None
        return corrector

    def _loaded(self, check: Check) -> Corrector:
        corrector = self._corrector
        if corrector is None:
            with suppress(FileError):  # A missing or damaged model is made again.
                corrector = load_corrector(self._project.model_path(MODEL))
                corrector.study(text_training.noisy_texts(self._project, check))
            corrector = self._corrector = corrector or self._train(check)
            self._taught = None
        decisions = teaching_decisions(self._project)
        if self._taught != (ids := [decision.id for decision in decisions]):
            corrector.teach(lesson for decision in decisions for lesson in lessons_from(decision))
            self._taught = ids
        return corrector

    def _follow_decisions(self) -> None:
        """Makes due the pages that decisions made or undone since the last time bear on."""
        project = self._project
        notes, last = project.derived(None, WORK), project.decisions.last_number()
        followed = json.loads(notes.get("followed", "0"))
        if last == followed:
            return
        keys, lessons = set(), []
        for kind in (WORD, PROPOSAL, columns.KIND):
            for entry in project.decisions.history(kind, after=followed):
                keys.add(entry.key)
                if kind != columns.KIND:
                    made = entry if entry.restores else replace(entry, before=entry.after, after=entry.before)
                    lessons += lessons_from(made)
        if forgotten := {entry.place for entry in project.decisions.history(FORGOTTEN, after=followed)}:
            lessons += [lesson for one in decisions_on(project) if one.id in forgotten for lesson in lessons_from(one)]
        if words := {re.escape(lesson.seen) for lesson in lessons}:
            keys.update(self._source.pages_with({edit for one in lessons for edit in stretches(one.right, one.seen)}))
            taught = re.compile(rf"(?<!\w)(?:{'|'.join(words)})(?!\w)", re.IGNORECASE)
            keys.update(key for key, text in project.pages.texts() if taught.search(text))
        with project.transaction(durable=False):
            for key in filter(None, keys):
                project.pages.mark_done(key, WORK, "", 0)
            notes["followed"] = str(last)

    def _correct(self, key: PageKey, corrector: Corrector, stamp: str, check: Check) -> None:
        project = self._project
        revision, recovered = project.pages.info(key).revision, columns.recovered_text(project, key)
        page, text = recovered.page, recovered.text
        changes = [] if page.typed else corrector.changes(text)
        if not page.typed and (readings := self._second_readings(key, recovered, changes, corrector, check)):
            changes = corrector.changes(text, readings)
        corrections = corrections_of(page, text, recovered.spans, changes)
        # A rejected proposal's card waits for its answer, though the corrector may no longer doubt the word.
        refused = {decision.box for decision in project.decisions.active(PROPOSAL, key)}
        earlier = stored_corrections(project, key)
        kept = [old for _, old in located(page, earlier) if old.box in refused]
        taken = {word for old in kept for word in old.words}
        corrections = kept + [new for new in corrections if taken.isdisjoint(new.words)]
        with project.transaction(durable=False):
            self._refuse_if_deleted()
            store_corrections(project, key, corrections)
            project.pages.mark_done(key, WORK, stamp, revision)
        if _sure(earlier) != _sure(corrections):
            self._changed.append(key)

    def _second_readings(
        self, key: PageKey, recovered: Recovered, changes: list[TextChange], corrector: Corrector, check: Check
    ) -> SecondReadings:
        """None for a form: its values have their own, and nobody is asked about its other words."""
        project, page = self._project, recovered.page
        state = project.proposals.state(key)
        if (state and state.template) or not (spans := doubtful_words(page, recovered.spans, changes, corrector)):
            return {}

        def abandon() -> bool:
            check()
            # Windows cannot delete a document's file while a worker is reading it.
            if not project.pages.exists(key):
                raise _DeletedMeanwhileError
            return False

        path, language = project.documents.original(key.document), project.pages.info(key).language
        picture = ScanSource(path, key.index, language or language_of(project), project.passwords.get(key.document))
        return second_readings(picture, page, spans, project.derived(key, CROPS), workers.call, abandon)

    def _store(self, training: Training) -> None:
        with self._project.transaction(durable=False):
            self._refuse_if_deleted(thoroughly=True)
            text_training.store_training(self._project, training)

    def _refuse_if_deleted(self, *, thoroughly: bool = False) -> None:
        """Inside a transaction, so that no deletion can come between this and the writing."""
        project = self._project
        if thoroughly:
            gone = not self._documents <= {document.id for document in project.documents.all()}
        else:
            gone = "training" not in project.derived(None, WORK)
        if gone or self._deleted:
            raise _DeletedMeanwhileError

    def _on_event(self, event: Event) -> None:
        if isinstance(event, DocumentsDeleted):
            self._corrector, self._deleted, self.grades = None, True, {}
            self._changed = self._project.pages.keys(only_read=True)
        elif isinstance(event, Decided):
            self._source.follow(event.step)


def _sure(corrections: list[Correction]) -> set[tuple[str, Box]]:
    return {(correction.text, correction.box) for correction in corrections if not correction.reason}

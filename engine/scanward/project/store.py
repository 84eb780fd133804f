"""An open project."""

from __future__ import annotations

import getpass
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import Self

from scanward.errors import FileError, ProjectError
from scanward.formats.project_files import SIDE_FILES, STORE
from scanward.project.documents import Documents
from scanward.project.events import DocumentsDeleted, Event, ScanAvailable
from scanward.project.log import quotations
from scanward.project.log.decisions import DecisionLog
from scanward.project.mappings import Derived, Settings
from scanward.project.migrations import migrate
from scanward.project.names import Names
from scanward.project.origins import Origins
from scanward.project.pages import Pages
from scanward.project.records import tables
from scanward.project.records.listings import Listings
from scanward.project.records.records import Records
from scanward.project.records.states import RecordStates
from scanward.project.refused import Refused
from scanward.project.storage import folder as layout
from scanward.project.storage import originals, schema
from scanward.project.storage.backups import Backups
from scanward.project.storage.database import DAMAGED, READ_ONLY, DamagedError, Database, NotWritableError
from scanward.project.storage.locking import index_kept, locked
from scanward.project.templates import Templates
from scanward.project.types import DOCUMENT, Change, PageKey, Progress

_BEING_ERASED = "being_erased"


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "reviewer"


class Project:
    """An open project: its documents, pages, templates, decisions and records.

    Safe to use from any thread. Only one process at a time has a project open for writing.
    """

    def __init__(self, folder: Path, database: Database, resources: ExitStack) -> None:
        self.folder, self.database, self._resources = folder, database, resources
        self.reviewer = login_name()
        self.passwords: dict[str, str] = {}
        """By document, and only ever in memory."""
        self.settings = Settings(database)
        self.decisions = DecisionLog(database, lambda: self.reviewer)
        self.documents = Documents(database, folder)
        self.refused = Refused(database)
        self.origins = Origins(database)
        self.pages = Pages(database, self.decisions)
        self.templates = Templates(database, self.decisions, folder)
        self.records = Records(database, self.decisions, self.templates)
        self.proposals, self.questions = self.records.proposals, self.records.questions
        self.listings = Listings(database)
        self.states = RecordStates(database)
        self.names = Names(database, self.decisions)
        self.backups = Backups(database, folder)

    @classmethod
    def create(cls, folder: Path) -> Self:
        folder = folder.resolve()
        if layout.is_project(folder):
            raise ProjectError(folder, "there is a project here already. Open it, or choose another folder")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if any(not path.name.startswith(".") for path in folder.iterdir()):
                raise ProjectError(folder, "this folder holds other files. A new project needs a new or empty folder")
            unfinished = folder / ".new.sqlite"
            layout.remove_all(unfinished.with_name(unfinished.name + suffix) for suffix in ("", *SIDE_FILES))
            unfinished.touch()
            with closing(Database(unfinished)) as database:
                schema.create(database, tables.TABLES)
            layout.patiently(partial(unfinished.rename, folder / STORE))
        except OSError as error:
            raise ProjectError(folder, f"a project cannot be made here: {error.strerror}") from error
        return cls.open(folder)

    @classmethod
    def open(cls, folder: Path, read_only: bool = False) -> Self:
        """A project on a drive that is full, or may not be written, opens read-only."""
        folder = folder.resolve()
        layout.require_project(folder)
        layout.refuse_links(folder)
        if not (folder / STORE).is_file():
            raise DamagedError(folder, DAMAGED)
        try:
            return cls._open(folder, read_only)
        except NotWritableError as error:
            if read_only:
                raise
            return cls._open(folder, read_only=True, why_read_only=error.cause)

    @classmethod
    def _open(cls, folder: Path, read_only: bool, why_read_only: str = READ_ONLY) -> Self:
        with ExitStack() as resources:
            if not read_only:
                layout.require_writable(folder)
                resources.enter_context(locked(folder))
            after_closing = resources.enter_context(ExitStack())
            database = Database(folder / STORE, read_only=read_only, why_read_only=why_read_only)
            resources.callback(database.close)
            version = schema.checked_version(database, folder)
            project = cls(folder, database, resources)
            migrate(database, partial(project.backups.make, f"-format{version}"), project.records.rebuild)
            if not read_only:
                project._get_ready()
                after_closing.enter_context(index_kept(folder))
            project._resources = resources.pop_all()
        return project

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def read_only(self) -> bool:
        return self.database.read_only

    def transaction(self, *, durable: bool = True) -> AbstractContextManager[None]:
        return self.database.transaction(durable=durable)

    def subscribe(self, callback: Callable[[Event], None]) -> Callable[[], None]:
        """Events come on the thread that committed them. Returns the way to stop them."""

        def unsubscribe() -> None:
            with suppress(ValueError):
                self.database.subscribers.remove(callback)

        self.database.subscribers.append(callback)
        return unsubscribe

    def derived(self, key: PageKey | None, kind: str) -> Derived:
        """Erased with the page's document or pose; with no page, erased with any document."""
        return Derived(self.database, key, kind)

    def model_path(self, name: str, from_documents: bool = True) -> Path:
        """A model that learned `from_documents` is erased with any of them, and its owner rebuilds it from the log."""
        parents = (layout.MODELS,) if from_documents else (layout.MODELS, layout.OWN_MODELS)
        path = layout.inside(self.folder, *parents, *map(layout.safe_name, name.split("/")))
        if not self.read_only:
            with layout.writing_in(self.folder):
                path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def quoted_by_templates(self, documents: Collection[str]) -> list[str]:
        """The words that only these documents have, and that deleting them would leave in a template."""
        return quotations.in_present_templates(self.database, documents)

    def unlock(self, document: str, password: str) -> None:
        self.passwords[document] = password
        self.database.announce(ScanAvailable(document))

    def delete_documents(self, documents: Iterable[str], progress: Progress = lambda done, total: None) -> None:
        """For good: from the store, its backups and the models. The log keeps who did what and when."""
        with self.transaction():
            present = tuple(document for document in dict.fromkeys(documents) if self.documents.get(document))
            if not present:
                return
            gone = set(present)
            facts = [Change(DOCUMENT, None, document, None, "deleted") for document in present]
            self.decisions.record("Delete document", facts, undoable=False)
            quotations.erase_from_earlier_templates(self.database, present)
            self.refused.forget_named({one.name for one in self.documents.all() if one.id in gone})
            for part, whole in self.decisions.superseded().items():
                if whole in gone and self.documents.get(part) is None:
                    self.decisions.erase(part)
            for done, document in enumerate(present):
                progress(done, len(present))
                self.decisions.erase(document)
                self.records.erase(document)
                self.documents.erase(document)
                self.origins.forget_document(document)
            self.names.erase_unprinted()
            self.templates.samples.erase_unused()
            self.database.execute("DELETE FROM derived WHERE document = ''")
            # The index keeps a deleted row's words until it is merged.
            self.database.execute("INSERT INTO page_texts (page_texts) VALUES ('optimize')")
            self.settings[_BEING_ERASED] = [*self.settings.get(_BEING_ERASED, []), *present]
            progress(len(present), len(present))
            for document in present:
                self.passwords.pop(document, None)
            self.database.after_commit(self.pages.drop_cache)
            self.database.after_commit(partial(self._finish_deleting, present))

    def close(self) -> None:
        self.database.subscribers.clear()
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _get_ready(self) -> None:
        """Also finishes what a killed process left half done."""
        self.database.use_write_ahead_log(not layout.is_shared_drive(self.folder))
        with layout.writing_in(self.folder):
            for name in (layout.ORIGINALS, layout.TEMPLATES, layout.MODELS, layout.BACKUPS):
                (self.folder / name).mkdir(exist_ok=True)
            originals.remove_unfinished_copies(self.folder)
        self.templates.adopt_files()
        with suppress(layout.FileInUseError):  # It is tried again at the next opening.
            if _BEING_ERASED in self.settings:
                self._remove_models()
                self._erase_earlier_states()
        for decision in self.decisions.active(DOCUMENT):
            self.documents.discard_copy(decision.place)

    def _finish_deleting(self, documents: tuple[str, ...]) -> None:
        """Every step is taken, whichever fails: a file that is held open must not keep the backups alive."""
        try:
            with layout.writing_in(self.folder), ExitStack() as in_reverse:
                in_reverse.callback(self._erase_earlier_states)
                for document in documents:
                    in_reverse.callback(self.documents.remove_copy, document)
                in_reverse.callback(self.database.announce, DocumentsDeleted(documents))
                self._remove_models()
        except layout.FileInUseError as error:
            remedy = "Close it there; the deletion is finished when the project is next opened"
            raise FileError(error.file, f"another program has it open, so it is still on disk. {remedy}") from error

    def _remove_models(self) -> None:
        with layout.writing_in(self.folder):
            models = layout.inside(self.folder, layout.MODELS).glob("*")
            layout.remove_all(path for path in models if path.name != layout.OWN_MODELS)

    def _erase_earlier_states(self) -> None:
        self.backups.start_afresh()
        if self.database.empty_write_ahead_log():
            del self.settings[_BEING_ERASED]

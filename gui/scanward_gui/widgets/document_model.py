"""The project's documents as a list: order, search, thumbnails and the line under each name."""

from collections import OrderedDict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QImage

from scanward.errors import ScanwardError
from scanward.project import Document, PageKey, Project
from scanward_gui.mode_name import ModeName
from scanward_gui.support.jobs import Jobs
from scanward_gui.widgets.controls import counted, tooltip

KEPT_THUMBNAILS, WANTED_THUMBNAILS = 400, 30
REFRESH_MILLISECONDS = 100

Index = QModelIndex | QPersistentModelIndex


@dataclass(frozen=True, slots=True)
class Badge:
    """A short note under a document's name in the list."""

    text: str
    tone: str = "muted"
    icon: str = ""
    tooltip: str = ""


class DocumentModel(QAbstractListModel):
    """The Qt model behind the list of documents."""

    searched = Signal()
    badges_changed = Signal()
    """Rather than dataChanged, for which a view would visit every row of a large project."""

    def __init__(self, project: Project, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.providers: list[tuple[Callable[[str], Sequence[Badge]], Collection[ModeName]]] = []
        """Who gives badges, and in which modes."""
        self._mode = ModeName.READ
        self.query = ""
        self.hits: dict[str, list[int]] = {}
        """While searching: the pages that hold the text, by document."""
        self.all = {document.id: document for document in project.documents.all()}
        self.shown: list[Document] = []
        self._project, self._jobs = project, jobs
        self._rows: dict[str, int] = {}
        self._badges: dict[str, list[Badge]] = {}
        self._thumbnails: OrderedDict[str, QImage] = OrderedDict()
        self._wanted: list[str] = []
        self._loading: str | None = None
        self._refreshing = QTimer(self, singleShot=True, interval=REFRESH_MILLISECONDS)
        self._refreshing.timeout.connect(self.badges_changed)
        self._filter()

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.shown)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        document = self.shown[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return document.name
        if role in (Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.AccessibleTextRole):
            lines = "\n".join([document.name, *(badge.tooltip or badge.text for badge in self.badges(document))])
            return tooltip(lines) if role == Qt.ItemDataRole.ToolTipRole else lines
        return None

    def row_of(self, document: str) -> int | None:
        return self._rows.get(document)

    def neighbour(self, key: PageKey, step: int) -> PageKey | None:
        """The page before or after, across the documents that are listed."""
        if key.document in self.all and 0 <= key.index + step < self.all[key.document].page_count:
            return PageKey(key.document, key.index + step)
        row = self._rows.get(key.document, -1) + step
        if not 0 <= row < len(self.shown):
            return None
        return PageKey(self.shown[row].id, 0 if step > 0 else self.shown[row].page_count - 1)

    def add(self, identities: Sequence[str]) -> None:
        new = [found for one in identities if one not in self.all and (found := self._project.documents.get(one))]
        self.all.update((document.id, document) for document in new)
        if self.query:
            self.search(self.query)
        elif new:
            self.beginInsertRows(QModelIndex(), len(self.shown), len(self.shown) + len(new) - 1)
            self._rows.update((document.id, row) for row, document in enumerate(new, len(self.shown)))
            self.shown += new
            self.endInsertRows()

    def remove(self, identities: Sequence[str]) -> None:
        for identity in identities:
            self.all.pop(identity, None)
            self._thumbnails.pop(identity, None)
        self._filter()

    def search(self, query: str) -> None:
        def found(keys: list[PageKey]) -> None:
            self.query, self.hits = query.strip(), {}
            for key in keys:
                self.hits.setdefault(key.document, []).append(key.index)
            self._filter()
            self.searched.emit()

        self._jobs.run(partial(_search, self._project, query), found, key="search")

    def follow_mode(self, mode: ModeName) -> None:
        self._mode = mode
        self.refresh()

    def refresh(self) -> None:
        self._badges.clear()
        if not self._refreshing.isActive():
            self._refreshing.start()

    def renew_thumbnail(self, document: str) -> None:
        if document in self._thumbnails and document not in self._wanted:
            self._want(document)

    def badges(self, document: Document) -> list[Badge]:
        if document.id not in self._badges:
            self._badges[document.id] = self._collect_badges(self._project.documents.get(document.id) or document)
        return self._badges[document.id]

    def thumbnail(self, document: Document) -> QImage | None:
        """None until it is loaded, and a null image for a document with no picture."""
        if document.id not in self._thumbnails and document.id not in (self._loading, *self._wanted):
            self._want(document.id)
        return self._thumbnails.get(document.id)

    def _collect_badges(self, document: Document) -> list[Badge]:
        badges = []
        if document.failed:
            badges.append(Badge(f"{counted(document.failed, 'page')} failed", "error", "mdi6.alert-circle-outline"))
        if document.unread:
            read = f"{document.page_count - document.unread} of {document.page_count} read"
            badges.append(
                Badge("not read yet" if document.unread == document.page_count else read, icon="mdi6.timer-sand")
            )
        if document.unread + document.failed < document.page_count:
            asked = (provider for provider, modes in self.providers if self._mode in modes)
            badges += [badge for provider in asked for badge in provider(document.id)]
        if document.page_count > 1 or not badges:
            badges.append(Badge(counted(document.page_count, "page")))
        return badges

    def _filter(self) -> None:
        name = self.query.casefold()
        self.beginResetModel()
        self.shown = [one for one in self.all.values() if one.id in self.hits or name in one.name.casefold()]
        self._rows = {document.id: row for row, document in enumerate(self.shown)}
        self.endResetModel()

    def _want(self, document: str) -> None:
        """Rows that were scrolled past drop out, so that those in view come soon."""
        self._wanted = [*self._wanted[-WANTED_THUMBNAILS:], document]
        self._load_next()

    def _load_next(self) -> None:
        if self._loading is None and self._wanted:
            self._loading = self._wanted.pop(0)
            self._jobs.run(partial(_load_thumbnail, self._project, self._loading), partial(self._loaded, self._loading))

    def _loaded(self, document: str, image: QImage) -> None:
        self._thumbnails[document], self._loading = image, None
        if len(self._thumbnails) > KEPT_THUMBNAILS:
            self._thumbnails.popitem(last=False)
        if (row := self.row_of(document)) is not None:
            self.dataChanged.emit(self.index(row), self.index(row))
        self._load_next()


def _load_thumbnail(project: Project, document: str) -> QImage:
    from scanward.workflows.projects.images import thumbnail

    try:
        return QImage.fromData(thumbnail(project, document))
    except ScanwardError:
        return QImage()  # The cause is told when the page itself is shown.


def _search(project: Project, query: str) -> list[PageKey]:
    from scanward.workflows.text.search import search

    return search(project, query)

"""The list of documents, with its search box."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRect, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHeaderView,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from scanward.project import Document, PageKey
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.widgets import controls
from scanward_gui.widgets.document_model import DocumentModel, Index

THUMBNAIL = QSize(44, 44)
PADDING, BADGE_ICON, BADGE_GAP = 6, 13, 9
TYPING_PAUSE_MILLISECONDS = 150


class _RowDelegate(QStyledItemDelegate):
    """Paints one document of the list: its thumbnail, name and badges."""

    def __init__(self, model: DocumentModel, view: QWidget) -> None:
        super().__init__(view)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        document, rect = self._model.shown[index.row()], option.rect
        painter.save()
        painter.fillRect(rect, option.palette.base())  # Over the view's own, much stronger highlight.
        if option.state & QStyle.StateFlag.State_Selected:
            accent = theme.colour("accent")
            painter.fillRect(
                rect, theme.translucent(accent, 0.2 if option.state & QStyle.StateFlag.State_HasFocus else 0.13)
            )
            painter.fillRect(QRect(rect.x(), rect.y(), 3, rect.height()), accent)
        top = rect.y() + (rect.height() - THUMBNAIL.height()) // 2
        self._paint_thumbnail(
            painter, document, QRect(rect.x() + PADDING + 2, top, THUMBNAIL.width(), THUMBNAIL.height())
        )
        text = rect.adjusted(THUMBNAIL.width() + 2 * PADDING + 4, 0, -PADDING, 0)
        height = option.fontMetrics.height() + 2
        name = option.fontMetrics.elidedText(document.name, Qt.TextElideMode.ElideMiddle, text.width())
        painter.setPen(theme.colour("text"))
        line = QRect(text.x(), rect.center().y() - height + 1, text.width(), height)
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, name)
        self._paint_badges(painter, document, line.translated(0, height))
        painter.restore()

    def _paint_thumbnail(self, painter: QPainter, document: Document, rect: QRect) -> None:
        image = self._model.thumbnail(document)
        if image is None or image.isNull():
            name = "mdi6.file-outline" if image is None else "mdi6.file-document-outline"
            theme.icon(name, "muted").paint(painter, rect.adjusted(8, 8, -8, -8))
            return
        target = QRect(rect.topLeft(), image.size().scaled(rect.size(), Qt.AspectRatioMode.KeepAspectRatio))
        target.moveCenter(rect.center())
        size = target.size() * painter.device().devicePixelRatioF()
        painter.drawImage(target, image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation))
        painter.setPen(QColor(128, 128, 128, 110))
        painter.drawRect(QRectF(target).adjusted(0, 0, -1, -1))

    def _paint_badges(self, painter: QPainter, document: Document, room: QRect) -> None:
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        painter.setFont(font)
        metrics = painter.fontMetrics()
        for number, badge in enumerate(self._model.badges(document)):
            if badge.icon and room.width() >= BADGE_ICON:
                theme.icon(badge.icon, badge.tone).paint(painter, QRect(room.x(), room.y(), BADGE_ICON, room.height()))
                room.setLeft(room.left() + BADGE_ICON + 2)
            width = metrics.horizontalAdvance(badge.text)
            if number and width > room.width():
                continue  # The stump of a word says nothing, and the tooltip has it all.
            painter.setPen(theme.colour(badge.tone))
            text = metrics.elidedText(badge.text, Qt.TextElideMode.ElideRight, room.width() + 1)
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
            room.setLeft(room.left() + width + BADGE_GAP)


class DocumentList(QWidget):
    """The pane in which documents are searched and chosen."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._model = context, context.documents
        self._following = False
        self._instead: QWidget | None = None
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search names and text")
        self.search.addAction(theme.icon("mdi6.magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.count = controls.label(tone="muted", scale=0.92)
        self.count.setContentsMargins(PADDING + 2, 3, PADDING, 3)
        self.view = self._make_view()
        top = QVBoxLayout()
        top.setContentsMargins(PADDING, PADDING, PADDING, PADDING)
        top.addWidget(self.search)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.view)
        layout.addWidget(self.count)

        pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MILLISECONDS)
        pause.timeout.connect(lambda: self._model.search(self.search.text()))
        self.search.textChanged.connect(lambda: pause.start())
        self.search.returnPressed.connect(self._open_next_hit)
        self.view.selectionModel().currentRowChanged.connect(self._open)
        self._model.searched.connect(self._searched)
        self._model.badges_changed.connect(self.view.viewport().update)
        context.page_shown.connect(self._follow)
        context.documents_changed.connect(self._follow)
        context.selected_documents = self.selected
        self._follow()

    def show_instead(self, listing: QWidget | None) -> None:
        """Another list under the search box, or with None the documents again."""
        if self._instead:
            self._instead.hide()
        self._instead = listing
        for own in (self.view, self.count):
            own.setVisible(listing is None)
        if listing and (layout := self.layout()):
            layout.addWidget(listing)
            listing.show()

    def selected(self) -> list[str]:
        spans = self.view.selectionModel().selection().toList()
        chosen = [one.id for span in spans for one in self._model.shown[span.top() : span.bottom() + 1]]
        return chosen or ([self._context.key.document] if self._context.key else [])

    def _make_view(self) -> QTableView:
        # A list view would ask about every row to lay itself out.
        view = QTableView(showGrid=False)
        view.setTabKeyNavigation(False)
        view.setAccessibleName("Documents")
        view.setModel(self._model)
        view.setItemDelegate(_RowDelegate(self._model, view))
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        view.verticalHeader().setDefaultSectionSize(max(THUMBNAIL.height(), 2 * self.fontMetrics().height()) + 10)
        view.horizontalHeader().hide()
        view.verticalHeader().hide()
        return view

    def _open(self, index: QModelIndex) -> None:
        key = self._context.key
        if index.isValid() and not self._following:
            document = self._model.shown[index.row()].id
            if key is None or key.document != document:
                self._context.go_to(PageKey(document, self._model.hits.get(document, [0])[0]))

    def _hits(self) -> list[PageKey]:
        model = self._model
        return [PageKey(one.id, index) for one in model.shown for index in model.hits.get(one.id, [0])]

    def _open_next_hit(self) -> None:
        if hits := self._hits():
            key = self._context.key
            self._context.go_to(hits[(hits.index(key) + 1) % len(hits)] if key in hits else hits[0])

    def _searched(self) -> None:
        if self._model.query and self._context.key not in self._hits():
            self._open_next_hit()
        self._follow()

    def _follow(self) -> None:
        model, key = self._model, self._context.key
        total = controls.counted(len(model.all), "document")
        self.count.setText(f"{len(model.shown):,} of {total}" if model.query else total)
        row = model.row_of(key.document) if key else None
        if row is not None and row != self.view.currentIndex().row():
            self._following = True
            self.view.selectionModel().setCurrentIndex(
                model.index(row), QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
            self._following = False

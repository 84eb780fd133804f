"""The store: SQLite, migrations and the decision log."""

from scanward.project.events import (
    Decided,
    DocumentsAdded,
    DocumentsDeleted,
    Event,
    PageChanged,
    PageFailed,
    QuestionsChanged,
    RecordsChanged,
    ScanAvailable,
    TemplatesChanged,
)
from scanward.project.store import Project
from scanward.project.types import Change, Decision, Document, PageInfo, PageKey, Step, TemplateVersion

__all__ = [
    "Change",
    "Decided",
    "Decision",
    "Document",
    "DocumentsAdded",
    "DocumentsDeleted",
    "Event",
    "PageChanged",
    "PageFailed",
    "PageInfo",
    "PageKey",
    "Project",
    "QuestionsChanged",
    "RecordsChanged",
    "ScanAvailable",
    "Step",
    "TemplateVersion",
    "TemplatesChanged",
]

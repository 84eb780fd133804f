"""What a project tells its subscribers, once it is committed."""

from dataclasses import dataclass

from scanward.project.types import PageKey, Step


@dataclass(frozen=True, slots=True)
class DocumentsAdded:
    """These documents are new in the project."""

    documents: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DocumentsDeleted:
    """These documents are gone, with all that was read and decided on them."""

    documents: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ScanAvailable:
    """A document's file can be opened now: its password was given, or its missing copy was added again."""

    document: str


@dataclass(frozen=True, slots=True)
class PageChanged:
    """The page has other words now: it was read, edited or turned."""

    key: PageKey


@dataclass(frozen=True, slots=True)
class PageFailed:
    """The page could not be read."""

    key: PageKey


@dataclass(frozen=True, slots=True)
class Decided:
    """A step was added to the decision log: something was done, undone or redone."""

    step: Step


@dataclass(frozen=True, slots=True)
class TemplatesChanged:
    """These templates were saved or deleted."""

    names: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class RecordsChanged:
    """These records have come, gone or changed. With none named, only what is known of some page has."""

    records: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class QuestionsChanged:
    """The review queue is not as it was."""


Event = (
    DocumentsAdded
    | DocumentsDeleted
    | ScanAvailable
    | PageChanged
    | PageFailed
    | Decided
    | TemplatesChanged
    | RecordsChanged
    | QuestionsChanged
)

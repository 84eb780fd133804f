"""Signing a record off, and taking a signature back. Each is one step to undo."""

from datetime import datetime

from scanward.errors import ScanwardError
from scanward.extraction.records.sign_off import RecordState, SignOff
from scanward.extraction.values import Status
from scanward.project import Change, Decision, Project, Step
from scanward.project.records.signatures import quotation, signatures_on, signing
from scanward.project.records.standing import StoredRecord, page_of
from scanward.project.types import SIGNATURE

UNSIGNED = RecordState.TO_ASK, RecordState.NO_QUESTIONS, RecordState.VOID


def obstacle(project: Project, record: StoredRecord) -> str:
    """Why the reviewer cannot sign the record now; empty if they can."""
    if count := project.states.count_questions(record.id):
        return "Answer its question first." if count == 1 else f"Answer its {count:,} questions first."
    if any(value.status is Status.REVIEW for value in record.values):
        return "Some of its pages are still being read."
    if _is_signed_by_reviewer(project, record.id):
        return "You have signed this record already."
    return ""


def _is_signed_by_reviewer(project: Project, record: str) -> bool:
    signed = project.states.sign_off(record)
    return signed is not None and signed.state is RecordState.SIGNED and project.reviewer in signed.reviewers


def sign_off(project: Project, shown: StoredRecord) -> Step:
    """Signs the record as it was `shown` to the reviewer, or not at all."""
    with project.transaction():
        record = project.records.get(shown.id)
        if record is None or list(quotation(record).items()) != list(quotation(shown).items()):
            raise ScanwardError("The record has changed since it was shown. Please look at it again.")
        if reason := obstacle(project, record):
            raise ScanwardError(reason)
        stored = project.records.templates().usable.get(record.template)
        changes = signing(record, stored.name if stored else record.template)
        return project.decisions.record("Sign off a record", changes)


def _own_signatures(project: Project, record: StoredRecord) -> list[Decision]:
    """The reviewer's entries on the record, void ones too."""
    pages = dict.fromkeys(map(page_of, record.sections))
    signatures = signatures_on(record, (each for key in pages for each in project.decisions.in_force(SIGNATURE, key)))
    return [entry for entries in signatures for entry in entries.values() if entry.reviewer == project.reviewer]


def take_back(project: Project, record: StoredRecord) -> Step:
    """Nobody takes back another's signature."""
    changes = [Change(SIGNATURE, each.key, each.place, each.after, None) for each in _own_signatures(project, record)]
    if not changes:
        raise ScanwardError("You have not signed this record.")
    return project.decisions.record("Take back a signature", changes)


def next_to_sign(project: Project, after: str = "") -> str | None:
    """The next record with no signature that holds. After the last, it starts again at the first."""
    return project.states.following(after, 1, UNSIGNED) or project.states.following("", 1, UNSIGNED)


def signed_by(signed: SignOff) -> str:
    """Such as `A. Name, 2026-11-14 09:30`, in local time."""
    return "; ".join(f"{reviewer}, {local_time(time)}" for reviewer, time in signed.signatures)


def local_time(time: str) -> str:
    return datetime.fromisoformat(time).astimezone().strftime("%Y-%m-%d %H:%M")

"""Where the card goes within one record."""

from scanward.project import PageKey, Project
from scanward.project.records.questions import Question
from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.value_answers import question_at


def first_value(project: Project, record: StoredRecord, key: PageKey | None = None) -> Question | None:
    """Of the record, or of what it has on one page. One that has ink comes first, so that the scan can show it."""
    shown = [each for each in (record.on_page(key) if key else record.standings) if not each.repeat]
    first = next((each for each in shown if each.value.box), next(iter(shown), None))
    return question_at(project, first.key, first.anchor.place) if first else None


def next_in_record(project: Project, record: StoredRecord, after: Question | None, step: int = 1) -> Question | None:
    """The record's next open question, or with a `step` of -1 the one before. Past the end it starts again."""
    numbers = {(each.key, each.anchor.place): number for number, each in enumerate(record.standings)}

    def position(question: Question) -> int:
        """Questions on the pages stand before all values."""
        return numbers.get((question.key, question.place), -1)

    waiting = project.questions.of_record(record.id)[::step]
    identities = [each.identity for each in waiting]
    if after and after.identity in identities:
        return waiting[(identities.index(after.identity) + 1) % len(waiting)]
    later = (each for each in waiting if after is None or step * position(each) > step * position(after))
    return next(later, next(iter(waiting), None))

"""Small projects of typeset reports, for tests of values and review."""

from dataclasses import replace

from drawing import typeset
from projects import add_page
from scanward.correction.confusions import Confusions
from scanward.extraction.values import Extraction
from scanward.project.types import RECORD, VALUE
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.pipeline.scheduling import Pace
from scanward.workflows.pipeline.teacher import Teacher
from scanward.workflows.pipeline.workers import call_here
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.value_answers import question_at
from scanward.workflows.review.verdicts import Answer, Verdict

TEMPLATE = """
source struct report {
    "Resting report";
    { "Pulse"; int(40, 160) pulse; "bpm"; };
    { "Interval"; int interval; "ms"; };
};
"""


def report(pulse="72", interval="150", **placement):
    return typeset(f"Resting report\nPulse    {pulse} bpm\nInterval {interval} ms", **placement)


def wordy(page):
    """Typeset pages have no scan to read again."""
    return replace(page, plain=True)


def fill(project, *pages, template=TEMPLATE):
    """The keys of the pages, once they are added and extracted."""
    save(project, template)
    start = len(project.documents.all()) + 1
    keys = [add_page(project, f"report-{number}.png", wordy(page)) for number, page in enumerate(pages, start)]
    extract(project)
    return keys


def save(project, template):
    project.templates.save("report", template)
    extract(project)


def extract(project):
    """In this process, which is quicker than a worker. Returns the pages that were due."""
    return list(Pipeline(project, call_here).extract_due(Pace(at_once=1)))


def page_values(project, key):
    """What the page shows of its first record; None until it has been extracted."""
    state, records = project.proposals.state(key), project.records.on_page(key)
    if not records:
        return state and Extraction("", reason=state.reason)
    values = tuple(each.value for each in records[0].on_page(key) if not each.repeat)
    return Extraction(records[0].template, values, state.reason)


def all_values(project):
    return [(key, found) for key in project.pages.keys() if (found := page_values(project, key))]  # noqa: SIM118


def count_to_review(project):
    return project.questions.count_from(VALUE, RECORD)


def confusions(project, template="report"):
    return Teacher(project).confusions()[0].get(template, Confusions())


def value(project, key, field):
    return next(each for each in page_values(project, key).values if each.field == field)


def standing(project, key, field, form=0):
    return next(each for each in project.records.on_page(key)[form].on_page(key) if each.value.field == field)


def question(project, key, field, form=0):
    return question_at(project, key, standing(project, key, field, form).anchor.place)


def decide(project, key, field, text="", verdict=Verdict.ACCEPT, form=0):
    asked = question(project, key, field, form)
    assert asked.source == VALUE
    return record_answers(project, [Answer(asked, verdict, text)])

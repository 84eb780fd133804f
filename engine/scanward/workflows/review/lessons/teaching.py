"""What decisions have taught, in words, and how many questions that has settled."""

from collections.abc import Iterator, Sequence

from scanward.correction.confusions import replacements
from scanward.extraction.teaching.experience import NEEDED, WHOLE_TEMPLATE, Experience, Observation, Support
from scanward.extraction.teaching.mark_strengths import is_implied, strength_in_words
from scanward.extraction.teaching.reasons import in_words
from scanward.extraction.topics import About, Topic
from scanward.formats.exports.value_rows import counted
from scanward.project import Decision, Project
from scanward.project.records.lessons import teachings
from scanward.project.records.observations import observed_in
from scanward.project.records.template_set import TemplateUsed

MOST_SAID, BETWEEN_LESSONS = 3, "; "
_EVIDENCE = (About.CROP, About.WORD, About.JOINT)
"""What is only gathered to judge other topics by, and is no lesson to tell of."""


def lesson_mark(project: Project) -> int:
    """The questions that lessons have settled so far. It is taken before a decision, for `settled_since`."""
    return project.records.lessons.observations.settled()


def settled_since(project: Project, mark: int) -> int:
    """How many more they have settled. It changes as pages are extracted again, and falls where trust was lost."""
    return project.records.lessons.observations.settled() - mark


def settled_in_words(count: int) -> str:
    if count < 0:
        return f"{counted(-count, 'value')} {'is' if count == -1 else 'are'} asked about again."
    return f"That settled {counted(count, 'other question')}." if count else ""


def learned_from(project: Project, decisions: Sequence[Decision]) -> str:
    """For decisions that have just been made. Lost trust is told first."""
    lost, gained = list[str](), list[str]()
    templates = project.records.templates()
    names = (templates.present_name(TemplateUsed(each.template, each.template_version)) for each in decisions)
    observed = dict.fromkeys(
        (template, each)
        for decision, template in zip(decisions, names, strict=True)
        for each in observed_in(decision, templates.form(template))
    )
    seen = {each for _, each in observed}
    asked_about = {about for decision in decisions for about, _ in decision.data.get("topics", ())}
    for template, each in observed:
        if each.about in _EVIDENCE or is_implied(each, seen):
            continue
        support = support_of(project, template, each)
        # Words and crops come with most decisions. That is news only where the print was what was asked about.
        is_news = each.about not in (About.DIGITS, About.WORDING) or each.about in asked_about
        if each.agrees and not support.contrary and is_news:
            gained.append(f"{lesson_in_words(each)} ({progress_in_words(support)})")
        elif not each.agrees and support.confirmed and support.contrary == 1:
            lost.append(f"no longer to trust {lesson_in_words(each)}")
    corrections = list(_corrections(decisions))
    return BETWEEN_LESSONS.join(list(dict.fromkeys([*lost, *corrections, *gained]))[:MOST_SAID])


def support_of(project: Project, template: str, observed: Observation) -> Support:
    on = project.records.lessons.observations.on
    pages = {**on(template, observed.field, observed.about), **on(template, WHOLE_TEMPLATE, observed.about)}
    return Experience(pages).support(observed.field, Topic(observed.about, observed.text))


def lesson_in_words(observed: Observation) -> str:
    field = observed.field.replace("[]", "")
    if observed.about is About.MARK:
        return strength_in_words(observed.text)
    if observed.about is About.DIGITS:
        return "how this form's digits look"
    if observed.about is About.WORDING:
        return f"the words of {field}"
    if observed.about is About.CONVENTION and not field:
        return "how values are written"
    lesson = in_words(Topic(observed.about, observed.text))
    return f"for {field}, {lesson}" if field else lesson


def progress_in_words(support: Support) -> str:
    if support.contrary:
        return f"not trusted: it was wrong on {counted(support.contrary, 'page')}"
    if support.trusted:
        return f"trusted: confirmed on {support.confirmed} pages"
    return f"trusted after {counted(NEEDED - support.confirmed, 'more page')}"


def _corrections(decisions: Sequence[Decision]) -> Iterator[str]:
    taught = [each for decision in decisions for each in teachings(decision, decision.template)]
    for each in [each for each in taught if each.accepted and each.seen != each.text] or taught:
        for old, new in replacements(each.seen, each.text):
            yield f"“{old}” {'reads as' if each.accepted else 'is less likely to be'} “{new}”"

"""Runs the page job on a project's pages. Each is stored as it is done, so a run resumes where it stopped."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace

from scanward.errors import FileError, ProjectError, ScanwardError
from scanward.extraction.sections import PageExtraction
from scanward.project import PageInfo, PageKey, Project
from scanward.project.records.proposals import Basis, Proposed
from scanward.project.records.template_set import TemplateSet
from scanward.project.types import WORD
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.page_job import SECONDS_FOR_A_PAGE, ExtractionTask, PageJob, PageResult, run_job
from scanward.workflows.pipeline.scheduling import Pace, work_through
from scanward.workflows.pipeline.teacher import Teacher
from scanward.workflows.projects.lifecycle import language_of, reader_of

REREADINGS = "rereadings"
USUAL_PACE = Pace()


@dataclass(frozen=True, slots=True)
class _Plan:
    """How a page is to be extracted. It has no `task` where no template can be used."""

    templates: TemplateSet
    basis: Basis
    task: ExtractionTask | None


class Pipeline:
    """Reads a project's pages and finds their values. `call` says where a job runs: by default in a worker process."""

    def __init__(
        self,
        project: Project,
        call: workers.Call = workers.call,
        work: Callable[[PageJob], PageResult] = run_job,
        seconds: float = SECONDS_FOR_A_PAGE,
    ) -> None:
        self._project, self._call, self._work, self._seconds = project, call, work, seconds
        self._teacher = Teacher(project)

    def read_waiting(self, pace: Pace = USUAL_PACE) -> Generator[PageKey, None, None]:
        """Yields each page once it is read and extracted, or has failed, until none waits."""
        pages = self._project.pages
        return work_through(
            pages.waiting, lambda key: pages.exists(key) and pages.info(key).state == "waiting", self.read, pace
        )

    def read_rest(self, pace: Pace = USUAL_PACE) -> Generator[PageKey, None, None]:
        """Reads the whole of the pages whose values were read first. It ends early when other pages wait."""
        pages = self._project.pages
        giving_way = replace(pace, cancelled=lambda: pace.cancelled() or bool(pages.count("waiting")))
        return work_through(pages.partly_read, pages.is_partly_read, self.read, giving_way)

    def extract_due(self, pace: Pace = USUAL_PACE, *, retry: bool = True) -> Generator[PageKey, None, None]:
        """Brings every read page up to date. With `retry`, also those on which a check could not be made, once."""
        proposals = self._project.proposals
        again = dict.fromkeys(proposals.due(retry=True) if retry else ())

        def is_wanted(key: PageKey) -> bool:
            if key in again:
                del again[key]
                return True
            return proposals.is_due(key)

        return work_through(lambda: list(again) or proposals.due(), is_wanted, self.extract, pace)

    def read(self, key: PageKey, stopped: Callable[[], bool] = lambda: False) -> None:
        """Reads one page. The same job extracts it, while its picture is at hand."""
        project = self._project
        try:
            asked = project.pages.info(key)
            job = self._job(asked)
        except ProjectError as error:  # Deleted in the meantime, or its copy is a link to somewhere else.
            self._fail(key, error)
            return
        plan = self._plan(key, asked.revision + 1)
        if project.pages.is_partly_read(key) and (frame := project.pages.frame(key)):
            job, plan = replace(job, pose=frame.pose), self._with_rereadings(key, plan)
        # People's word edits are laid over the reading in the store, so such a page is extracted afterwards.
        edited = bool(project.decisions.active(WORD, key))
        try:
            result = self._run(key, replace(job, task=None if edited else plan.task), stopped)
        except ScanwardError as error:
            self._fail(key, error)
            return
        assert result.page is not None, "the job had no words"
        with project.transaction(durable=False):
            if project.pages.store_reading(key, result.page, asked, partial=result.partial) and result.extraction:
                self._store(key, plan, result)

    def extract(self, key: PageKey, stopped: Callable[[], bool] = lambda: False) -> None:
        """Finds one read page's values. In a read-only project the values hold until it is closed."""
        project = self._project
        if not project.pages.exists(key):
            return
        if project.pages.is_partly_read(key) and not project.read_only:  # Another template may need other words.
            self.read(key, stopped)
            return
        info, page = project.pages.info(key), project.pages.page(key)
        plan, result = self._plan(key, info.revision), PageResult()
        if page and plan.task:
            task = self._with_rereadings(key, plan).task
            try:
                result = self._run(key, replace(self._job(info), page=page, task=task), stopped)
            except ScanwardError as error:
                result = PageResult(extraction=PageExtraction(reason=_cause(error)), complete=False)
        self._store(key, plan, result)

    def _job(self, info: PageInfo) -> PageJob:
        project, (document, index) = self._project, info.key
        reader, language = info.reader or reader_of(project), info.language or language_of(project)
        path, password = project.documents.original(document), project.passwords.get(document)
        return PageJob(path, index, reader, language, info.turns, bool(info.reader), document, password)

    def _plan(self, key: PageKey, revision: int) -> _Plan:
        templates, state = self._project.records.templates(), self._project.proposals.state(key)
        confusions, lessons = self._teacher.confusions()
        kept = self._project.records.hold(key).kept(templates, state.used if state else None)
        usable = tuple(stored.template for stored in templates.usable.values())
        possible = usable and not (kept and kept.name not in templates.usable)
        experience = self._teacher.experience(templates.usable)
        task = ExtractionTask(usable, confusions, kept, experience=experience) if possible else None
        return _Plan(templates, Basis(templates.stamp, revision, lessons, kept), task)

    def _with_rereadings(self, key: PageKey, plan: _Plan) -> _Plan:
        known = self._project.derived(key, REREADINGS).copy()
        return replace(plan, task=plan.task and replace(plan.task, rereadings=known))

    def _run(self, key: PageKey, job: PageJob, stopped: Callable[[], bool]) -> PageResult:
        def abandon() -> bool:
            # Windows cannot delete a document's file while a worker is reading it.
            return stopped() or not self._project.pages.exists(key)

        result: PageResult = self._call(self._work, job, seconds=self._seconds, abandon=abandon)
        return result

    def _store(self, key: PageKey, plan: _Plan, result: PageResult) -> None:
        project, templates = self._project, plan.templates
        found = result.extraction or PageExtraction(reason="" if templates.broken else "there is no template yet")
        if not found.sections:
            mistakes = (f"the template {name} has a mistake" for name in templates.broken)
            found = replace(found, reason="; ".join(filter(None, [found.reason, *mistakes])))
        versions = {section.template: templates.usable[section.template].version for section in found.sections}
        if result.rereadings and not project.read_only:
            self._keep_rereadings(key, plan, result)
        project.proposals.store(key, Proposed(found, versions), replace(plan.basis, complete=result.complete))

    def _keep_rereadings(self, key: PageKey, plan: _Plan, result: PageResult) -> None:
        """Unless the page has been turned or read again meanwhile, so that their boxes lie on other ink."""
        project = self._project
        with project.transaction(durable=False):
            if project.pages.exists(key) and project.pages.info(key).revision == plan.basis.revision:
                project.derived(key, REREADINGS).update(result.rereadings)

    def _fail(self, key: PageKey, error: ScanwardError) -> None:
        with self._project.transaction(durable=False):
            self._project.pages.store_failure(key, _cause(error))
            self._project.records.refresh([key])  # A record that was waiting for this page now lacks it.


def _cause(error: ScanwardError) -> str:
    return error.cause if isinstance(error, FileError) else str(error)

"""A quiet bar above the scan, which says what to do with pages that match no template."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from scanward.project import PageKey
from scanward_gui.context import Badge, Context
from scanward_gui.mode_name import ModeName
from scanward_gui.support.jobs import Job
from scanward_gui.support.repeated import Repeated
from scanward_gui.widgets.hint_bar import HintBar

if TYPE_CHECKING:
    from scanward.workflows.templates.offer import LaboratoryOffer
    from scanward.workflows.templates.page_groups import PageGroup, PageLooks

    _Found = tuple[PageKey | None, Sequence[PageGroup]]
    """A page that looks like a laboratory report, and the groups of pages that look alike."""

_MODES = ModeName.READ, ModeName.TEMPLATE, ModeName.REVIEW


class OfferBar(HintBar):
    """Offers the built-in template for laboratory reports, and a new template for pages that look alike.

    It is hidden until such pages have been found, in the background.
    """

    def __init__(self, context: Context) -> None:
        super().__init__(self._accept, self._dismiss, "Do not offer this again")
        self._context = context
        self._suggesting = False
        self._mode = ModeName.READ
        self._report: PageKey | None = None
        self._groups: Sequence[PageGroup] = ()
        self._group_of: dict[PageKey, PageGroup] = {}
        context.mode_shown.connect(self._follow_mode)

    def start(self) -> None:
        context = self._context
        action = context.add_action("Read &laboratory results", self._read_results, icon="mdi6.test-tube")
        action.setEnabled(not context.project.read_only)
        if not context.project.read_only:
            for signal in (context.extraction_finished, context.templates_changed, context.documents_deleted):
                signal.connect(self._look)
            context.reading_finished.connect(self._look_further)
            context.page_shown.connect(self._follow)
            context.suggestions_shown.connect(self._follow_suggestions)
            context.add_badges(self._badges, *_MODES)
            self._look()

    @cached_property
    def _offer(self) -> "LaboratoryOffer":
        """Imported late: the start screen must not wait for the matcher."""
        from scanward.workflows.templates.offer import LaboratoryOffer

        return LaboratoryOffer(self._context.project)

    @cached_property
    def _looks(self) -> "PageLooks":
        from scanward.workflows.templates.page_groups import PageLooks

        return PageLooks(self._context.project, self._context.jobs.give_way)

    @cached_property
    def _looking(self) -> "Repeated[_Found]":
        offer, looks, give_way = self._offer, self._looks, self._context.jobs.give_way

        def work(_job: Job) -> "_Found":
            return offer.report_found(give_way), looks.groups() if looks.is_offered else ()

        return Repeated(self._context.jobs, "", work, self._looked)

    @property
    def _group(self) -> "PageGroup | None":
        """That of the page shown. Or else the largest, unless the user is at work on a page that has a template."""
        key = self._context.key
        if self._report or key is None:
            return None
        if key in self._group_of or self._context.project.proposals.template_of(key):
            return self._group_of.get(key)
        return next(iter(self._groups), None)

    def _look_further(self) -> None:
        self._offer.allow_more_pages()
        self._look()

    def _look(self) -> None:
        if not self._offer.is_open:
            self._report = None
        self._follow()
        self._looking.ask()

    def _looked(self, found: "_Found") -> None:
        report, groups = found
        self._report = report if self._offer.is_open else None
        self._take(groups if self._looks.is_offered else ())

    def _take(self, groups: Sequence["PageGroup"]) -> None:
        if groups != self._groups:
            self._groups, self._group_of = groups, {key: group for group in groups for key in group.keys}
            self._context.refresh_badges()
        self._follow()

    def _follow_mode(self, mode: ModeName) -> None:
        self._mode = mode
        self._follow()

    def _follow_suggestions(self, suggesting: bool) -> None:
        self._suggesting = suggesting
        self._follow()

    def _follow(self) -> None:
        group = self._group if self._groups and not self._suggesting else None
        if self._mode not in _MODES:
            self.withdraw()
        elif self._report:
            tooltip = "Adds the built-in template lab-results, and opens Review. Undo takes it back."
            self.say("mdi6.test-tube", "These look like laboratory reports.", "Read their results", tooltip)
        elif group:
            alike = "like this" if self._context.key in self._group_of else "that look alike"
            count = f"{len(group.keys):,}" if group.whole else f"At least {len(group.keys):,}"
            text = f"{count} pages {alike} have no template."
            tooltip = "Compares them, and suggests a field for whatever differs between them."
            self.say("mdi6.file-multiple-outline", text, "Make a template", tooltip)
        else:
            self.withdraw()

    def _badges(self, document: str) -> list[Badge]:
        group = self._group_of.get(PageKey(document, 0))
        if group is None:
            return []
        count = f"{len(group.keys):,}"
        return [Badge(f"{count} alike", tooltip=f"One of {count} pages that look alike and have no template")]

    def _accept(self) -> None:
        if group := self._group:
            self._context.go_to(group.keys[0])
            self._context.show_mode(ModeName.TEMPLATE)
            self._context.suggestions_requested.emit()
        else:
            self._read_results()

    def _read_results(self) -> None:
        with self._context.reporting():
            self._offer.accept()
            self._report, self._groups, self._group_of = None, (), {}
            self._follow()
            self._context.show_mode(ModeName.REVIEW)

    def _dismiss(self) -> None:
        with self._context.reporting():
            if self._report:
                self._offer.dismiss()
                self._context.notify("Tools > Read laboratory results does the same at any time.")
            else:
                self._looks.dismiss_offer()
                self._context.notify("In Template mode, Suggest fields does the same at any time.")
            self._report = None
            self._take(self._groups if self._looks.is_offered else ())
            self._context.canvas.setFocus()

"""The template being worked on, what is selected in it, and where it falls on the page shown."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from scanward.errors import OdlError, ScanwardError
from scanward.extraction.values import Value
from scanward.odl.resolve import Address
from scanward.odl.tree import Template
from scanward.page import Box, Page
from scanward.project import PageKey
from scanward.project.samples import KeptSample
from scanward.workflows.templates import authoring, views
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.outline import OutlineEntry, outline
from scanward.workflows.templates.placement import Placement, place_in
from scanward.workflows.templates.scans import Scans
from scanward_gui.context import Context
from scanward_gui.widgets import controls

LAST_TEMPLATE = "template mode: last template"


def in_words(error: ScanwardError) -> str:
    """An error as a sentence, without the line and column of ODL text that the author never saw."""
    if isinstance(error, OdlError):
        hint = "" if " line " in error.hint else error.hint
        return f"{error.problem}. {hint}".strip()
    return controls.sentence(str(error)) if type(error) is ScanwardError else str(error)


class ShownValues(NamedTuple):
    """The values on the page shown. They are `settled` once their status is final."""

    values: Sequence[Value] = ()
    settled: bool = False


class Session(QObject):
    """What all parts of the mode share: the template in hand, the selection and the placement.

    All edits go to the project and come back through `reload`, so undo needs no path of its own.
    """

    template_changed = Signal()
    selection_changed = Signal()
    values_changed = Signal()
    about_to_act = Signal()
    """The moment to save what is still being typed."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.context, self.project = context, context.project
        self.scans = Scans(self.project)
        context.documents_deleted.connect(self.scans.forget)
        self.draft: Draft | None = None
        self.entries: list[OutlineEntry] = []
        self.entry: OutlineEntry | None = None
        """The one that is selected."""
        self.active_zone: Address | None = None
        """The zone that shows its handles."""
        self.placement: Placement | None = None
        self._placed: tuple[Draft, Page] | None = None
        self._has_fitted = False
        self._stored = self.project.templates.all()
        self.version, self.sample = "", KeptSample()
        self._name = str(self.project.settings.get(LAST_TEMPLATE, ""))

    @property
    def names(self) -> list[str]:
        return list(self._stored)

    @property
    def template(self) -> Template | None:
        """None where there is none yet, or its text has a mistake."""
        return self.draft.template if self.draft else None

    @property
    def name(self) -> str:
        """As values name their template."""
        return self.template.name if self.template else self._name

    @property
    def table(self) -> Address | None:
        """The selected table, or else the template's only one."""
        if self.entry and self.entry.table:
            return self.entry.table
        tables = [entry.address for entry in self.entries if entry.settings.table]
        return tables[0] if len(tables) == 1 else None

    @property
    def selected_zone(self) -> Address | None:
        return self.active_zone or (self.entry.zone if self.entry else None)

    @property
    def placed(self) -> bool:
        """Whether `placement` is for this very template and page; while a new one is made, the old one is shown."""
        return self._placed is not None and self._placed[0] == self.draft and self._placed[1] is self.context.page

    @property
    def fits(self) -> bool:
        """Whether the template fits the page shown. A near twin of the form lies well on the sample, but is refused."""
        placement, key = self.placement, self.context.key
        if placement is None or key is None:
            return False
        is_refused = placement.by_sample and self.template_of(key) == "" and not self.project.proposals.is_due(key)
        return placement.matches and not is_refused

    @property
    def shows_another_kind(self) -> bool:
        """Whether the page shown is known to be neither one of the template's pages nor a further page of its form."""
        if not self.entries or not self.placed or self.placement is None:
            return False
        return not (self.fits or self.placement.is_new)

    @property
    def zones(self) -> Mapping[Address, Box]:
        """None on a page that the template does not fit, unless an edit has just spoilt the fit and is to be mended."""
        placement = self.placement
        if placement is None:
            return {}
        is_spoilt = self._has_fitted and not placement.matches
        return placement.zones if self.fits or is_spoilt else {}

    def choose(self, name: str) -> None:
        if name != self._name:
            self.entry = self.active_zone = self.placement = self._placed = None
            self._has_fitted = False
        self._name = name
        self.reload(follow=False)

    def renamed(self, name: str) -> None:
        self._name = name
        self.reload(follow=False)

    def reload(self, follow: bool = True) -> None:
        """With `follow`, goes to the template that has changed, so that an undo is seen."""
        before, self._stored = self._stored, self.project.templates.all()
        changed = [name for name, text in self._stored.items() if before.get(name) != text]
        if follow and changed and self._name not in changed:
            self._name = changed[0]
        elif self._name not in self._stored:
            self._name = next(iter(self._stored), "")
        earlier, self.draft = self.draft, authoring.draft_of(self.project, self._name)
        self.version = self.project.templates.version(self._name)
        earlier_sample, self.sample = self.sample, self.project.templates.samples.of(self._name)
        if self.draft == earlier and before == self._stored and earlier_sample == self.sample:
            return
        has_mistake = self.draft is not None and self.draft.error is not None
        # While a mistake is being typed, the fields of the last sound text stay.
        if not (has_mistake and earlier and earlier.name == self._name):
            self._outline()
        if has_mistake and not self.entries:
            self.placement = None
        self.template_changed.emit()
        self.selection_changed.emit()
        self._place()

    def remember(self) -> None:
        if not self.project.read_only and self._name and self.project.settings.get(LAST_TEMPLATE) != self._name:
            self.project.settings[LAST_TEMPLATE] = self._name

    def edit(self, action: Callable[[Draft], object]) -> None:
        """Tells the user why not, if the edit is refused."""
        self.about_to_act.emit()
        try:
            if self.draft:
                action(self.draft)
        except ScanwardError as error:
            self.explain(error)
        self.reload()

    def explain(self, error: BaseException) -> None:
        """Tells the author why something was refused. A fault in the program is raised again."""
        if not isinstance(error, ScanwardError):
            raise error
        self.context.notify(in_words(error), error=True)

    def select(self, address: Address | None, zone: Address | None = None) -> None:
        """With a `zone`, that one shows its handles."""
        entry = next((entry for entry in self.entries if entry.address == address), None)
        if (entry, zone) != (self.entry, self.active_zone):
            self.entry, self.active_zone = entry, zone
            self.selection_changed.emit()

    def entry_at(self, path: str) -> OutlineEntry | None:
        return next((entry for entry in self.entries if entry.path == path and entry.is_field), None)

    def page_shown(self) -> None:
        """Goes to the page's own template, unless the one in hand fits it too, is empty or has a mistake."""
        self.placement = self._placed = None
        self._has_fitted = False
        self._place(may_leave=True)
        self.values_changed.emit()

    def _place(self, may_leave: bool = False) -> None:
        """Lays the template on the page shown, in the background."""
        draft, page, key = self.draft, self.context.page, self.context.key
        if draft is None or draft.template is None or page is None or key is None:
            # While a mistake is being typed, the zones of the last sound text stay.
            if not (draft and draft.error):
                self.placement = None
            self._placed = None
            self.values_changed.emit()
            return

        def done(placement: Placement) -> None:
            if draft != self.draft or page is not self.context.page:
                return
            owner = self.template_of(key)
            surely_fits = placement.matches and not placement.by_sample
            if may_leave and self.entries and not surely_fits and owner in self._stored and owner != self._name:
                self.choose(owner)
            else:
                self.placement, self._placed = placement, (draft, page)
                self._has_fitted |= self.fits
                self.values_changed.emit()

        self.context.jobs.run(lambda: place_in(self.scans, self.project, draft, key, page), done, key="place template")

    def template_of(self, key: PageKey) -> str | None:
        """The page's template; "" for none, and None while that is not known."""
        return state.template if (state := self.project.proposals.state(key)) else None

    def _is_settled(self, key: PageKey) -> bool:
        """Whether the page's values come from the template as it now stands."""
        state = self.project.proposals.state(key)
        return state is not None and (state.template, state.used.version) == (self.name, self.version)

    def shown_values(self) -> ShownValues:
        placement, key = self.placement, self.context.key
        if placement and placement.is_new:
            return ShownValues()
        if key and self._is_settled(key):
            return ShownValues(views.values_on(self.project, key), settled=True)
        return ShownValues(placement.values if placement and placement.matches else ())

    def _outline(self) -> None:
        """The selection stays in its place, unless it was deleted."""
        before, chosen = self.entries, self.entry
        self.entries = outline(self.template) if self.template else []
        if chosen and len(before) == len(self.entries):
            self.entry = self.entries[before.index(chosen)]
        elif chosen and chosen.path:
            self.entry = next((entry for entry in self.entries if entry.path == chosen.path), None)
        else:
            self.entry = None
        self.active_zone = self.entry.zone if self.entry and self.active_zone else None

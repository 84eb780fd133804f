"""What people's decisions say of a page: its template, and the record that it belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass

from scanward.extraction.sections import Kept, PageExtraction
from scanward.project.records.template_set import TemplateSet, TemplateUsed
from scanward.project.types import PAGE_TEMPLATE, RECORD_PAGE, ROW, SIGNATURE, VALUE, Decision


@dataclass(frozen=True, slots=True)
class Hold:
    """The template that a person chose for a page, and those under which its values were decided, latest first.

    `template_page` is 0 unless that was chosen too. `dismissed_by` is whoever said that the page is not a form.
    """

    chosen: TemplateUsed | None = None
    decided: tuple[TemplateUsed, ...] = ()
    template_page: int = 0
    dismissed_by: str = ""

    def kept(self, templates: TemplateSet, present: TemplateUsed | None) -> Kept | None:
        """The template that the page must keep, or None once a person has deleted it.

        Of several, as after a merge, it is the one that the page has at `present`.
        """
        if self.chosen and (name := templates.present_name(self.chosen)):
            return Kept(name, chosen=True, template_page=self.template_page)
        names = [name for used in self.decided if (name := templates.present_name(used))]
        if not names:
            return None
        name = templates.present_name(present) if present else ""
        return Kept(name if name in names else names[0])


def hold_of(decisions: Sequence[Decision]) -> Hold:
    """From the decisions that are in force on the page, oldest first."""
    vouching = (
        each for each in decisions[::-1] if each.kind in (VALUE, ROW) or (each.kind == SIGNATURE and each.after)
    )
    decided = tuple(dict.fromkeys(map(_used, vouching)))
    choice = next((each for each in decisions if each.kind == PAGE_TEMPLATE), None)
    if choice is None:
        return Hold(decided=decided)
    if choice.after is None:
        return Hold(decided=decided, dismissed_by=choice.reviewer or "a reviewer")
    return Hold(_used(choice), decided, choice.data.get("template_page", 0))


def hold_stamp(kept: Kept | None, extraction: PageExtraction) -> str:
    """Changes when the page must be extracted again. Empty where it has the template that it would have anyway."""
    if kept is None or any(kept == Kept(each.template) and not each.reason for each in extraction.sections):
        return ""
    return f"{'chosen' if kept.chosen else 'kept'} {kept.template_page} {kept.name}"


def pin_text(pin: str, position: int) -> str:
    """What a RECORD_PAGE decision says. The sections that share a `pin` are one record, in order of `position`."""
    return f"{pin} {position}"


def pins_of(decisions: Sequence[Decision]) -> dict[int, tuple[str, int]]:
    """By the number of the section on its page."""
    said = ((each.place, (each.after or "").partition(" ")) for each in decisions if each.kind == RECORD_PAGE)
    return {int(place): (pin, int(position)) for place, (pin, _, position) in said if pin}


def _used(decision: Decision) -> TemplateUsed:
    return TemplateUsed(decision.template, decision.template_version)

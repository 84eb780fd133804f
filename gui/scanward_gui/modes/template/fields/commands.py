"""The menu's commands that add fields to the template in hand, or delete them."""

from scanward.odl.resolve import Address
from scanward.workflows.templates import authoring
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.drawing import questions
from scanward_gui.modes.template.library import ask_until_taken
from scanward_gui.modes.template.session import Session

FORMULA_QUESTION = (
    "A rule such as qtc >= qt sends its values to review where it does not hold.\n"
    "Arithmetic such as qtc - qt makes a computed field."
)


def add_labelled(session: Session) -> None:
    def take(label: str) -> None:
        if session.draft:
            placement = session.placement
            written = placement.page if placement and placement.matches else 0
            _show_added(session, authoring.add_labelled(session.project, session.draft, label, written))

    ask_until_taken(session, "Add a field", "The label printed before the value:", "", take)


def add_column(session: Session) -> None:
    def take(heading: str) -> None:
        if session.draft and session.table:
            _show_added(session, authoring.add_column(session.project, session.draft, session.table, heading))

    ask_until_taken(session, "Add a column", "The heading printed over the column:", "", take)


def add_formula(session: Session) -> None:
    def take(text: str) -> None:
        if session.draft:
            _show_added(session, authoring.add_formula(session.project, session.draft, text))

    ask_until_taken(session, "Add a rule or computed field", FORMULA_QUESTION, "", take)


def add_total(session: Session) -> None:
    session.edit(lambda draft: _show_added(session, questions.add_total(session.project, draft)))


def repeat_row(session: Session) -> None:
    if entry := session.entry:
        session.edit(lambda draft: authoring.repeat_row(session.project, draft, entry.address))


def delete(session: Session) -> None:
    """The selected field, column or rule, or else the selected zone."""
    session.about_to_act.emit()
    entry = session.entry
    if entry is None:
        delete_zone(session)
    elif entry.settings.column:
        _remove(session, entry.address, "Delete column")
    else:
        _remove(session, entry.address, "Delete field" if entry.settings.name else "Delete rule")


def delete_zone(session: Session) -> None:
    session.about_to_act.emit()
    if zone := session.selected_zone:
        _remove(session, zone, "Delete zone")


def _show_added(session: Session, address: Address) -> None:
    session.reload()
    session.select(address)


def _remove(session: Session, address: Address, label: str) -> None:
    """Says what went, since formulas go with their fields."""

    def listed() -> list[str]:
        return [entry.path or entry.settings.formula for entry in session.entries]

    def remove(draft: Draft) -> None:
        authoring.remove(session.project, draft, address, label)

    before = listed()
    session.select(None)
    session.edit(remove)
    left = set(listed())
    gone = [name for name in before if name not in left]
    if len(gone) > 1:
        session.context.notify(f"Deleted {', '.join(gone)}.")

"""A project's labels, its method and its edits to the logical rules. All are decisions, to be undone and merged."""

from collections.abc import Mapping, Sequence

from scanward.errors import ScanwardError
from scanward.labels.labeller import Method
from scanward.labels.logic import EDGE, OTHERWISE, Gains, Side, Situation
from scanward.project import Change, Project

LABEL_KIND, SET_KIND, RULE_KIND, METHOD_KIND = "block", "label set", "label rules", "label method"
CLINICAL_LETTER = ("letterhead", "patient", "findings", "conclusion", "signature", "other")
JOURNAL_ARTICLE = ("title", "author", "address", "abstract", "keywords", "section_title", "caption", "footer", "other")
OFFERED = {"Clinical letter": CLINICAL_LETTER, "Journal article": JOURNAL_ARTICLE}

_PLACE = "all"


def label_set(project: Project) -> tuple[str, ...]:
    decision = project.decisions.current(SET_KIND, None, _PLACE)
    return tuple(decision.data["labels"]) if decision else CLINICAL_LETTER


def chosen_method(project: Project) -> Method:
    decision = project.decisions.current(METHOD_KIND, None, _PLACE)
    return next((method for method in Method if decision and decision.after == method), Method.POINTS)


def choose_method(project: Project, method: Method) -> None:
    """Every method is trained anyway, so the choice shows at once."""
    if method is not (before := chosen_method(project)):
        project.decisions.record(
            "Choose labelling method", [Change(METHOD_KIND, None, _PLACE, before.value, method.value)]
        )


def rule_edits(project: Project) -> dict[Situation, int]:
    """The gains that a person has set. They overrule the learned ones."""
    decision = project.decisions.current(RULE_KIND, None, _PLACE)
    rules = decision.data["rules"] if decision else ()
    return {Situation(label, Side(side), neighbour): gain for label, side, neighbour, gain in rules}


def fault_in(labels: Sequence[str]) -> str:
    """What is wrong with a label set, or ""."""
    if not labels:
        return "A label set needs at least one label."
    for label in labels:
        if not label.strip():
            return "A label needs a name."
        if label in (EDGE, OTHERWISE):
            return f"“{label}” cannot be a label: the logical rules use it."
        if labels.count(label) > 1:
            return f"There are two labels named “{label}”."
    return ""


def save_labels(
    project: Project, labels: Sequence[str], edits: Gains, renamed: Mapping[str, str] | None = None
) -> bool:
    """One step; False if nothing changed. Blocks follow a label that is `renamed`, from its old name to its new one.

    Blocks with a label that was removed keep their decisions, which count again when the label comes back.
    """
    if fault := fault_in(labels):
        raise ScanwardError(fault)
    changes = []
    if tuple(labels) != (before := label_set(project)):
        changes.append(
            Change(SET_KIND, None, _PLACE, ", ".join(before), ", ".join(labels), data={"labels": list(labels)})
        )
    if dict(edits) != (earlier := rule_edits(project)):
        rules = [[*situation, gain] for situation, gain in sorted(edits.items())]
        changes.append(Change(RULE_KIND, None, _PLACE, _summary(earlier), _summary(edits), data={"rules": rules}))
    for decision in project.decisions.in_force(LABEL_KIND) if renamed else ():
        if (name := (renamed or {}).get(decision.after or "", decision.after)) != decision.after:
            changes.append(Change(LABEL_KIND, decision.key, decision.place, decision.after, name, decision.box))
    if changes:
        project.decisions.record("Edit labels and rules", changes)
    return bool(changes)


def adding_labels(project: Project, labels: Sequence[str]) -> list[Change]:
    """What makes these labels available. They replace a set that nobody has chosen or used."""
    before = label_set(project)
    in_use = project.decisions.current(SET_KIND, None, _PLACE) or project.decisions.decided_pages(LABEL_KIND)
    after = list(dict.fromkeys([*before, *labels] if in_use else labels))
    change = Change(SET_KIND, None, _PLACE, ", ".join(before), ", ".join(after), data={"labels": after})
    return [] if set(after) == set(before) else [change]


def _summary(edits: Gains) -> str:
    return "; ".join(
        f"{rule.label} with {rule.neighbour} {rule.side} it {gain:+d}" for rule, gain in sorted(edits.items())
    )

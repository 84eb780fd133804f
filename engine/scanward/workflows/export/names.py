"""A project's list of test names: what is printed, confirming a name, and taking a list in or out."""

from collections.abc import Mapping
from pathlib import Path

from scanward.errors import FileError, ScanwardError
from scanward.extraction.naming.name_list import CommonName, fault_of
from scanward.extraction.naming.printed import PrintedName
from scanward.extraction.naming.suggestions import Usage
from scanward.formats.exports.result_rows import name_usages, result_tables
from scanward.project import Project
from scanward.workflows.export.name_files import names_csv, read_names
from scanward.workflows.export.project_rows import usable_templates, value_rows
from scanward.workflows.overwriting import OverwriteGuard

Usages = Mapping[PrintedName, Usage]

NAME, REMOVE, IMPORT = LABELS = "Name a test", "Remove a test's name", "Import test names"


def has_results(project: Project) -> bool:
    """Whether some template has a table of results."""
    return bool(result_tables(usable_templates(project)))


def printed_names(project: Project) -> Usages:
    """It reads every record, so it belongs off the interface thread."""
    return name_usages(value_rows(project), usable_templates(project)) if has_results(project) else {}


def confirm_name(project: Project, printed: PrintedName, common: CommonName) -> None:
    common = CommonName(" ".join(common.name.split()), common.loinc.strip(), common.ucum.strip())
    if fault := fault_of(printed, common):
        raise ScanwardError(fault)
    project.names.change(NAME, {printed: common}, [printed])


def remove_name(project: Project, printed: PrintedName) -> None:
    project.names.change(REMOVE, {printed: None}, [printed])


def import_names(project: Project, path: Path, usages: Usages) -> str:
    """One step that can be undone. The file's entries replace the project's, and the others stay. Says what changed."""
    theirs, ours = read_names(path), project.names.all()
    if not theirs:
        raise FileError(path, "names no test. Fill in the column common_name")
    changes = {printed: common for printed, common in theirs.items() if ours.get(printed) != common}
    project.names.change(IMPORT, changes, usages)
    changed = sum(printed in ours for printed in changes)
    added, same = len(changes) - changed, len(theirs) - len(changes)
    counts = f"Names added: {added:,}. Changed: {changed:,}. Unchanged: {same:,}."
    return f"{counts} {naming_progress(usages, {**ours, **theirs})}".strip()


def export_names(project: Project, path: Path, usages: Usages | None = None) -> None:
    """With `usages`, also the printed names that have no common name yet."""
    OverwriteGuard().write({path: names_csv(project.names.all(), usages)})


def naming_progress(usages: Usages, names: Mapping[PrintedName, CommonName]) -> str:
    named = sum(printed in names for printed in usages)
    return f"Printed names with a common name: {named:,} of {len(usages):,}." if usages else ""

"""A typeset report of several pages, and batches of it as a feeder delivers them."""

from reports import extract
from scanward.project import PageKey
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file

TEMPLATE = r"""
source struct clinic {
    { "Clinic report"; "Patient"; int patient subject; } on every page;
    "Examination findings";
    { "Seen"; date("dmy") seen record_date; };
    { "Weight"; int weight; };

    next page;
    "Echocardiogram results";
    { "Septum"; int septum; };
    { "Drug"; "Dose"; vskip(\n); { text drug; int dose; }[] drugs continues; };
    let total = weight + septum;
};
"""
SLIP_TEMPLATE = """
source struct slip {
    "Glucose meter reading";
    { "Patient"; int patient subject; };
    { "Glucose"; int glucose; };
    { "Operator"; int operator; };
};
"""
BLANK, LETTER = " \n", "Dear colleague,\nthank you for seeing him.\n"


def first(patient, weight=70):
    return _page(patient, "Examination findings", "Seen 14/11/2024", f"Weight {weight}")


def second(patient, septum=11, drugs=("Ramipril 5",)):
    return _page(patient, "Echocardiogram results", f"Septum {septum}", "", *_table(drugs))


def overflow(patient, *drugs):
    return _page(patient, *_table(drugs))


def slips(*readings):
    lines = "Glucose meter reading\nPatient {}\nGlucose {}\nOperator 7\n"
    return "\n\n\n".join(lines.format(*reading) for reading in readings)


def write(path, *pages):
    path.write_text("\f".join(pages), encoding="utf-8")
    return path


def add(project, *pages, name="batch.txt", template=TEMPLATE):
    """The keys of the pages, once they are read and extracted."""
    project.templates.save(template.split()[2], template, undoable=False)
    document = add_file(project, write(project.folder.with_name(name), *pages)).document
    keys = [PageKey(document.id, index) for index in range(document.page_count)]
    for key in keys:
        read_now(project, key)
    extract(project)
    return keys


def _page(patient, *lines):
    return "\n".join([f"Clinic report        Patient {patient}", "", *lines, ""])


def _table(drugs):
    return ["Drug            Dose", *("{:<16}{}".format(*drug.split()) for drug in drugs)]

"""Small reports of several laboratories, for tests of names and of exports of results."""

from drawing import typeset
from reports import fill

TEMPLATE = """
source struct report {
    { "Patient"; int patient subject; };
    { "Collected"; date day record_date; };
    { text test; result result; unit unit; range range; }[] results;
};
"""
NORTH = ("Haemoglobin 13.5 g/dL 12-16", "Neutrophils 60 % 40-75", "Glucose 90 mg/dL 70-100")
SOUTH = ("Hb 12.9 g/dl 12-16", "Neutrophils 4.2 10^9/L 2-7", "Glucose 5.1 mmol/L 4-6")


def laboratory_page(lines, patient="48213", day="2024-02-21"):
    rows = ["{:<16}{:<8}{:<10}{}".format(*line.split()) for line in lines]
    return typeset("\n".join((f"Patient {patient}", f"Collected {day}", *rows)))


def fill_laboratories(project, *more):
    pages = laboratory_page(NORTH), laboratory_page(SOUTH, day="2024-03-22"), *map(laboratory_page, more)
    return fill(project, *pages, template=TEMPLATE)

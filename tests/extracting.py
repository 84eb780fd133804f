"""Extraction of one page by itself, which is all that most tests need."""

from scanward.extraction.checks.rules import formulas_of, marks_of, with_rules
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.values import Extraction


def extract(templates, page, rereader=None, confusions=None, kept=None):
    """The values of a page's first form, taken by itself."""
    found = sections_of(match_page(templates, page, confusions, kept), rereader)
    if not found.sections:
        return Extraction("", reason=found.reason)
    section = found.sections[0]
    template = next(each for each in templates if each.name == section.template)
    values = with_rules(formulas_of(template), section.values, marks_of(template))
    return Extraction(section.template, values, section.reason)

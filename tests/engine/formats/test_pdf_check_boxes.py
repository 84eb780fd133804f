"""A PDF's own check boxes and radio buttons are read as marks."""

from dataclasses import replace

import pytest

from pdfs import form, pdf, text
from pen_forms import zone_of
from scanward import api
from scanward.extraction.marks.finding.items import items_for, labels_for, questions_in
from scanward.extraction.samples.making import FilledPage, make_sample
from scanward.extraction.samples.pictures import sample_url
from scanward.formats.opening import open_source
from scanward.odl.printer import print_template
from scanward.odl.tree import Item, Struct, Template
from scanward.page import Box

WORDINGS = "Do you smoke at present?", "Do you take any tablets?", "Have you had an operation?"
FRAME = "0 G 0.7 w 0.5 0.5 11 11 re S "
LOOKS = {"tick": "1.2 w 3 6 m 5 3 l 9.5 9.5 l S", "dot": "0 g 3.5 3.5 5 5 re f"}


def filled_in(path, look, *answers):
    """Each answer is 0 for Yes, 1 for No, or None."""
    words, widgets = text("Before your visit to the clinic", 30, 260, "B", 16), []
    words += text("Please answer each question, and bring this form with you.", 30, 235)
    for row, (wording, answer) in enumerate(zip(WORDINGS, answers, strict=True)):
        y = 190 - 30 * row
        words += text(wording, 30, y)
        for at, name in enumerate(("Yes", "No")):
            x, state = 230 + 70 * at, "On" if at == answer else "Off"
            words += text(name, x + 18, y)
            place = f"/Rect [{x} {y - 2} {x + 12} {y + 10}] /AP << /N << /On 3 0 R /Off 4 0 R >> >>"
            widgets.append(f"<< /Subtype /Widget /F 4 /FT /Btn /T (q{row}{at}) /V /{state} /AS /{state} {place} >>")
    fields = " ".join(f"{number} 0 R" for number in range(5, 5 + len(widgets)))
    extra = form(FRAME + LOOKS[look], 12, 12), form(FRAME, 12, 12), *widgets
    keys = {"page_keys": f"/Annots [{fields}]", "root_keys": f"/AcroForm << /Fields [{fields}] >>"}
    path.write_bytes(pdf(words + text("Example Valley Clinic, form 7", 30, 40), extra=extra, **keys))
    return path


@pytest.mark.parametrize("look", LOOKS)
def test_they_are_found_on_one_file_and_read_on_another(tmp_path, look):
    with open_source(filled_in(tmp_path / "first.pdf", look, 1, 1, 1), None) as source:
        page, image = source.page(0), source.image(0)
    found = questions_in(page, image, Box(220, 90, 350, 180).scaled(page.width / 400))
    items = *labels_for(found, zone_of), *items_for(found, zone_of, ())
    template = Template(Item(Struct(items), "visit"), page=(round(page.width), round(page.height)))
    sample = sample_url(make_sample(template, [FilledPage(page, image)]).image)
    (tmp_path / "visit.odl").write_text(print_template(replace(template, samples=(sample,))), encoding="utf-8")
    (read,) = api.extract(tmp_path / "visit.odl", filled_in(tmp_path / "second.pdf", look, 0, None, 1))
    assert [(value.text, value.status.value) for value in read.values] == [("Yes", "ok"), ("", "ok"), ("No", "ok")]

"""A typed PDF's words are those that a person sees."""

import random

import numpy as np
import pytest
from PIL import Image

from drawing import drawn
from pdfs import form, pdf, picture, stream, text
from scanward.formats.pdf import visibility
from scanward.workflows.documents import read_source_page

LABEL = text("Pulse")
OLD, NEW = text("99", 100), text("71", 100)
PATCH = "q 1 g 98 246 30 16 re f Q\n"
STATES = "/ExtGState << /Clear << /ca 0 >> /Half << /ca 0.4 >> /Multiply << /BM /Multiply >> >>"
LAYER, LAYER_OFF = "<< /Type /OCG /Name (Draft) >>", "/OCProperties << /OCGs [3 0 R] /D << /OFF [3 0 R] >> >>"
PLACE = "/Rect [98 246 138 262] /F 4"


def said(source):
    """The words in the order of the file, with a question mark after each that is in doubt."""
    return " ".join(word.text + "?" * (word.confidence < 1) for word in source.page(0).words)


def annotated(commands, *annotations, page_keys="", **more):
    listed = " ".join(f"<< {annotation} >>" for annotation in annotations)
    return pdf(commands, page_keys=f"/Annots [{listed}] {page_keys}", **more)


@pytest.mark.parametrize(
    "hiding",
    [
        f"1 g {OLD}",
        f"0.99 g {OLD}",
        f"/Clear gs {OLD}",
        f"1 G 1 Tr {OLD}",
        f"7 Tr {OLD}",
        f"0 0 90 300 re W n {OLD}",
        f"/OC /Draft BDC {OLD} EMC",
        OLD + PATCH,
        OLD + "98 246 30 16 re f",
        "98 246 30 16 re f " + OLD,
        OLD + "1 G 16 w 98 254 m 130 254 l S",
        OLD + "1 g 98 246 30 11.5 re f",
        text("99", 100, size=0.3),
        "/Group Do",
    ],
)
@pytest.mark.parametrize("page_keys", ["", "/Rotate 90 /CropBox [20 10 390 280]"])
def test_text_that_cannot_be_seen_is_left_out(opened, hiding, page_keys):
    resources = f"{STATES} /Properties << /Draft 3 0 R >> /XObject << /Group 4 0 R >>"
    extra = [LAYER, form(OLD, keys="/OC 3 0 R")]
    commands = f"{LABEL} q {hiding} Q {text('71', 150)}"
    data = pdf(commands, extra=extra, resources=resources, root_keys=LAYER_OFF, page_keys=page_keys)
    assert said(opened(data)) == "Pulse 71"


@pytest.mark.parametrize(
    "commands",
    [
        "0 0 0.4 rg 40 240 200 30 re f 1 g VALUE",
        "0.85 g VALUE",
        "1 1 0 rg VALUE",
        "1 Tr VALUE",
        "VALUE /Half gs 1 0 0 rg 40 240 200 30 re f",
        "VALUE /Multiply gs 1 1 0 rg 40 240 200 30 re f",
        "VALUE q 1 0 0 1 0.4 0 cm VALUE Q",
        "VALUE q 1 0 0 1 1.1 -0.5 cm VALUE Q",
        "q 1 g VALUE Q VALUE",
        "VALUE q 1 g 40 240 200 30 re f Q VALUE",
    ],
)
def test_text_that_can_be_seen_is_kept_once(opened, commands):
    data = pdf(commands.replace("VALUE", text("Base excess: -11.5")), resources=STATES)
    assert said(opened(data)) == "Base excess: -11.5"


def test_no_point_or_sign_of_small_print_is_lost(opened):
    chance = random.Random(1)
    line = "-1.5 2,0 3:4 =7 'i' l_1"
    rows = [
        text(line, chance.uniform(20, 200), 285 - 9 * n + chance.random(), chance.choice("RI"), chance.uniform(4, 8))
        for n in range(30)
    ]
    page = opened(pdf("0.9 g 0 0 400 300 re f 0.3 g " + "".join(rows))).page(0)
    assert page.text.replace("’", "'").split("\n") == [line] * 30
    assert {word.confidence for word in page.words} == {1}


@pytest.mark.parametrize("matrix", ["", "0 1 -1 0 400 0 cm"])
@pytest.mark.parametrize(
    ("correction", "words"),
    [
        ("q 1 g 79 246 25 16 re f Q " + text("72.5", 78.67), "CRP 72.5 mg/L"),
        ("q 1 g 78 246 7.3 16 re f Q " + text("7", 78.67), "CRP 72.5 mg/L"),
        ("q 1 g 78 246 26 16 re f Q " + text("8.1", 80, 252, size=10), "CRP 8.1 mg/L"),
        ("q 1 g 78 246 7.3 16 re f Q", "CRP 2.5? mg/L"),
        ("q 1 g 78 246 26 8 re f Q", "CRP 12? 5? mg/L"),
    ],
)
def test_a_correction_takes_the_place_of_what_it_covers(opened, matrix, correction, words):
    assert said(opened(pdf(f"{matrix} {text('CRP 12.5 mg/L')} {correction}"))) == words


def test_a_watermark_leaves_the_text_under_it_whole(opened):
    letters = "".join(text(digit, 100 + 6.67 * n) for n, digit in enumerate("9000"))
    for shade, words in (("/Half gs", "COPY Pulse 9000"), ("/Clear gs", "Pulse 9000")):
        assert (
            said(opened(pdf(f"{LABEL} {letters} {shade} {text('COPY', 40, 245, size=40)}", resources=STATES))) == words
        )


def test_a_picture_that_covers_a_value_is_read(opened):
    source = opened(pdf(LABEL + OLD + picture(95, 235, 120, 40), image=drawn("71").crop((0, 0, 300, 100))))
    assert read_source_page(source, 0).text.split() == ["Pulse", "71"]


def test_ocr_under_its_scan_is_kept(opened):
    lines = "".join(text("one two three four five", y=20 * n) for n in range(1, 11))
    page = opened(pdf(lines + picture(), image=Image.new("L", (800, 600), 240))).page(0)
    assert (page.reader, len(page.words)) == ("pdf-ocr", 50)


def test_plain_text_with_rules_and_shading_needs_no_rendering(opened, monkeypatch):
    monkeypatch.delattr(visibility, "render")
    assert (
        said(
            opened(
                pdf(
                    "0.9 g 40 240 200 30 re f 0 g "
                    + LABEL
                    + NEW
                    + "0 0 50 50 re f 40 240 200 30 re S 40 200 200 1 re f"
                )
            )
        )
        == "Pulse 71"
    )


@pytest.mark.parametrize(
    ("annotation", "words"),
    [
        ("/Subtype /Stamp /AP << /N 3 0 R >>", "Pulse 71"),
        ("/Subtype /FreeText /Contents (55) /AP << /N 3 0 R >>", "Pulse 71"),
        ("/Subtype /FreeText /Contents (71) /C [1 1 1] /DA (/Helv 12 Tf 0 g)", "Pulse 71"),
        ("/Subtype /Square /IC [0 0 0]", "Pulse"),
        ("/Subtype /Highlight /C [1 1 0] /QuadPoints [98 262 138 262 98 246 138 246]", "Pulse 99"),
        ("/Subtype /Stamp /AP << /N 3 0 R >> /F 2", "Pulse 99"),
        ("/Subtype /Stamp /AP << /N 3 0 R >> /F 36", "Pulse 99"),
    ],
)
@pytest.mark.parametrize("page_keys", ["", "/Rotate 270 /CropBox [20 10 390 280]"])
def test_annotations_cover_and_show_text(opened, annotation, words, page_keys):
    extra = [form("1 g 0 0 40 16 re f 0 g " + text("71", 2, 4), 40, 16)]
    data = annotated(LABEL + OLD, f"{PLACE} {annotation}", extra=extra, page_keys=page_keys)
    assert said(opened(data)) == words


@pytest.mark.parametrize(
    ("annotation", "words"),
    [
        ("/Subtype /FreeText /Contents (71.5) /DA (/Helv 11 Tf 0 0 1 rg) /C []", "71.5"),
        ("/Subtype /FreeText /Contents <FEFF2265002022120035>", "≥ -5"),
        ("/Subtype /FreeText /Contents (not taken\\rtoday at all)", "not taken today at all"),
        ("/Subtype /FreeText /RC (<body><p>12</p><p>5<br/>6</p></body>)", "12 5 6"),
        ("/Subtype /FreeText /RC (<?xml version='1.0'?><body><p>&lt;0<span>.5</span></p></body>)", "<0.5"),
        ("/Subtype /Widget /FT /Tx /T (pulse) /V (71) /DA (/Helv 0 Tf 0 g)", "71"),
    ],
)
def test_text_without_a_stored_appearance_is_drawn_and_read(opened, annotation, words):
    source = opened(annotated(LABEL, f"{PLACE} {annotation}"))
    assert said(source) == f"Pulse {words}"
    for word in source.page(0).words[1:]:
        x0, y0, x1, y1 = map(round, word.box.corners)
        assert source.image(0)[y0:y1, x0:x1].min() < 128
        assert 98 < word.box.cx * 72 / 200 < 138
        assert 246 < 300 - word.box.cy * 72 / 200 < 262


def test_a_stamp_on_a_scan_keeps_its_size(opened):
    stamp = f"{PLACE} /Subtype /Stamp /AP << /N 3 0 R >>"
    data = annotated(picture(), stamp, extra=[form(text("Seen", 2, 4), 40, 16)], image=Image.new("L", (800, 600), 240))
    image = opened(data).image(0)
    assert image.shape == (600, 800, 3)
    assert np.any(image < 128)


def test_an_annotated_page_keeps_what_it_inherits(opened):
    data = annotated(
        "BT /Inherited 12 Tf 50 250 Td (m) Tj ET" + picture(300, 10, 50, 50),
        f"{PLACE} /Subtype /FreeText /Contents (71)",
        image=Image.new("L", (8, 8)),
        fonts="/Inherited << /Subtype /Type1 /BaseFont /Symbol >>",
    )
    own = data[data.index(b"/MediaBox") : data.index(b"/Contents ", data.index(b"/MediaBox"))]
    # Without the table of offsets, which no longer holds, PDFium finds the objects itself.
    moved = data.replace(own, b"").replace(b"/Type /Pages", b"/Type /Pages " + own)
    source = opened(moved.replace(b"startxref", b""))
    assert source.size(0) == (1111, 833)
    assert said(source).replace("µ", "μ") == "μ 71"
    assert len(source.page(0).regions) == 1


@pytest.mark.parametrize(
    ("font", "glyph", "code", "word"),
    [
        ("Helvetica", "-", "F02D", "−6.42"),
        ("Helvetica", "-", "0032", "−6.42"),
        ("Helvetica", "-", "0003", "−6.42"),
        ("Helvetica", "<", "E001", "\ufffd6.42?"),
        ("Helvetica", "<", "002C", "\ufffd6.42?"),
        ("Helvetica", "<", "001F", "\ufffd6.42?"),
        ("Symbol", "\\263", "F0B3", "≥6.42"),
        ("Symbol", "m", "006D", "μ6.42"),
    ],
)
def test_a_glyph_counts_as_what_it_shows(opened, font, glyph, code, word):
    own = 0o263 if len(glyph) > 1 else ord(glyph)
    meanings = stream(f"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfchar <{own:02X}> <{code}> endbfchar")
    commands = f"BT /R 12 Tf 50 250 Td (Mean deviation ) Tj /Odd 12 Tf ({glyph}) Tj /R 12 Tf (6.42) Tj ET"
    fonts = f"/Odd << /Subtype /Type1 /BaseFont /{font} /ToUnicode 3 0 R >>"
    assert said(opened(pdf(commands, extra=[meanings], fonts=fonts))) == f"Mean deviation {word}"


@pytest.mark.parametrize(
    ("commands", "words"),
    [
        ("(Cholesterol) Tj UP (1) Tj LEVEL ( 5.2) Tj", "Cholesterol¹ 5.2"),
        ("(Cholesterol ) Tj UP (1,2) Tj LEVEL ( 5.2) Tj", "Cholesterol ¹,² 5.2"),
        ("(5.2) Tj UP (3) Tj", "5.2³"),
        ("UP (3) Tj LEVEL (5.2) Tj", "³5.2"),
        ("(10) Tj UP (-12) Tj", "10⁻¹²"),
        ("(10) Tj 5 Ts (9) Tj", "10⁹"),
        ("(SpO) Tj /R 8 Tf -2 Ts (2) Tj LEVEL ( 97) Tj", "SpO₂ 97"),
        ("(Pulse ) Tj /R 8 Tf (71) Tj", "Pulse 71"),
        ("(Weight ) Tj /R 9 Tf 3 Ts (71.5) Tj", "Weight 71.5"),
    ],
)
def test_raised_and_lowered_digits_stay_so(opened, commands, words):
    commands = commands.replace("UP", "/R 7 Tf 5 Ts").replace("LEVEL", "/R 12 Tf 0 Ts")
    assert said(opened(pdf(f"BT /R 12 Tf 50 200 Td {commands} ET"))) == words


def test_a_footnote_mark_that_is_drawn_last_is_raised_too(opened):
    commands = text("Urea") + text("5.2", 150) + text("Sodium", y=230) + text("2", 76, 254, size=7)
    assert said(opened(pdf(commands))) == "Urea² 5.2 Sodium"

import re
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from drawing import typeset
from scanward.errors import FileError
from scanward.formats import limits
from scanward.formats import source as source_module
from scanward.formats.ocr_files.alto import write_alto
from scanward.formats.ocr_files.assembly import OcrPage
from scanward.formats.ocr_files.hocr import write_hocr
from scanward.formats.ocr_files.page_json import page_from_json, page_to_json
from scanward.formats.ocr_files.page_xml import write_page_xml
from scanward.formats.ocr_files.pages_json import write_pages_json
from scanward.formats.opening import companions
from scanward.formats.pdf.searchable import write_searchable_pdf
from scanward.formats.tables.reading import read_table
from scanward.ocr.geometry.deskew import transform
from scanward.page import Box, Glyph, Page, Pose, Region, Style, Word
from scanward.workflows.documents import expand

ALTO = """<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v2#"><Description><MeasurementUnit>pixel</MeasurementUnit>
<sourceImageInformation><fileName>C:\\scans\\scan.png</fileName></sourceImageInformation></Description>
<Styles><TextStyle ID="s" FONTFAMILY="Times" FONTSIZE="6" FONTSTYLE="bold"/></Styles>
<Layout><Page PHYSICAL_IMG_NR="4" WIDTH="200" HEIGHT="100"><PrintSpace><ComposedBlock>
<TextBlock ID="top" STYLEREFS="s" HPOS="10" VPOS="10" WIDTH="80" HEIGHT="20"><TextLine>
<String CONTENT="Pulse" WC="0.5" HPOS="10" VPOS="10" WIDTH="50" HEIGHT="20"/><SP/><String CONTENT=" "/>
<String CONTENT="72é" HPOS="70" VPOS="10" WIDTH="20" HEIGHT="20"/></TextLine></TextBlock></ComposedBlock>
<Illustration ID="logo" HPOS="150" VPOS="0" WIDTH="40" HEIGHT="40"/>
<GraphicalElement HPOS="0" VPOS="50" WIDTH="200" HEIGHT="2"/></PrintSpace></Page></Layout></alto>"""
HOCR = """<html><head><title/></head><body><div class='ocr_page' title='image "a; bbox 1.png"; bbox 0 0 200 100'>
<p class=ocr_par><span class='ocr_header' title='bbox 10 10 90 30'>
<span class='ocrx_word' title='bbox 10 10 60 30; x_wconf 50'><strong>Pulse</strong></span>
<span class='ocrx_word'> </span>
<span class='ocrx_word' title='bbox 70 10 90 30, x_confs 0.9 1'>72&eacute;</span></span><br></div></body></html>"""
PAGE = """<pc:PcGts xmlns:pc="http://schema.primaresearch.org/PAGE/gts/pagecontent/2010-03-19">
<pc:Page imageWidth="200" imageHeight="100"><pc:TextRegion id="r"><pc:TextLine><pc:Word><pc:Coords>
<pc:Point x="10" y="10"/><pc:Point x="60" y="30"/></pc:Coords>
<pc:TextEquiv index="2"><pc:Unicode>Pulze</pc:Unicode></pc:TextEquiv>
<pc:TextEquiv index="1" conf="0.5"><pc:Unicode>Pulse</pc:Unicode></pc:TextEquiv></pc:Word>
<pc:Word><pc:Coords points="70,10 90,12 90,30"/><pc:TextEquiv><pc:Unicode>72é</pc:Unicode></pc:TextEquiv></pc:Word>
</pc:TextLine></pc:TextRegion></pc:Page></pc:PcGts>"""
TSV = "1 1 0 0 0 0 0 0 200 100 -1\n5 1 1 1 1 1 10 10 50 20 50 Pulse\n5 1 1 1 1 2 70 10 20 20 96.5 72é\n".replace(
    " ", "\t"
)
PDFTOHTML = """<!DOCTYPE pdf2xml SYSTEM "pdf2xml.dtd"><pdf2xml><page width="200" height="100">
<fontspec id="0" size="14" family="Times"/><text top="10" left="10" width="50" height="20" font="0"><b>Pulse </b></text>
<text top="10" left="70" width="20" height="20" font="0">72é</text></page></pdf2xml>"""
FILES = {"alto": ALTO, "hocr": HOCR, "page": PAGE, "tsv": TSV, "pdftohtml": PDFTOHTML}
WRITERS = {
    "alto": lambda sheet: write_alto([sheet]),
    "hocr": lambda sheet: write_hocr([sheet]),
    "page": write_page_xml,
    "json": lambda sheet: write_pages_json([sheet], ["a"]),
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_format_gives_the_same_words(opened, kind, encoding):
    page = opened(FILES[kind].encode(encoding), "misnamed.csv").page(0)
    assert (page.reader, page.width, page.height, page.text) == (kind, 200, 100, "Pulse 72é")
    assert [word.box for word in page.words] == [Box(10, 10, 60, 30), Box(70, 10, 90, 30)]
    assert page.words[0].confidence == (1 if kind == "pdftohtml" else 0.5)


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("<span class='ocrx_word'>7<span class='alternatives'><ins>1</ins><del>7</del></span></span>", "71"),
        ("<span class='ocrx_word'>10<sup>9</sup>/L</span>", "10⁹/L"),
        ("<span class='ocr_line'>SpO<sub>2</sub> 97<sup>1</sup> on the 1<sup>st</sup></span>", "SpO₂ 97¹ on the 1st"),
        ("12<br>5", "12\n5"),
    ],
)
def test_hocr_markup_neither_joins_nor_drops_digits(opened, content, text):
    paragraph = f"<p class='ocr_par' title='bbox 0 0 200 40'>{content}</p>"
    page = f"<div class='ocr_page' title='bbox 0 0 200 100'>{paragraph}</div>"
    assert opened(f"<html><body>{page}</body></html>").page(0).text == text


def test_alto_blocks_styles_and_rulings(opened):
    page = opened(ALTO).page(0)
    assert [(region.id, region.kind, region.words) for region in page.regions] == [
        ("top", "text", (0, 1)),
        ("logo", "image", ()),
    ]
    assert (page.words[0].style, page.rulings, page.number) == (Style("Times", 25, True), (Box(0, 50, 200, 52),), 4)


@pytest.mark.parametrize(("unit", "pixels"), [("mm10", 300 / 254), ("inch1200", 0.25)])
def test_alto_units_become_pixels(opened, unit, pixels):
    page = opened(ALTO.replace("pixel", unit)).page(0)
    assert (page.width, page.words[1].box.x0, page.words[0].style.size) == pytest.approx(
        (200 * pixels, 70 * pixels, 25)
    )


def test_page_lines_follow_the_reading_order_and_share_their_box(opened):
    region = (
        '<TextRegion id="{0}"><TextLine><Coords points="0,0 70,9"/><TextEquiv><Unicode>{0} end</Unicode></TextEquiv>'
    )
    regions = "".join(region.format(name) + "</TextLine></TextRegion>" for name in ("two", "one"))
    order = '<RegionRefIndexed index="1" regionRef="two"/><RegionRefIndexed index="0" regionRef="one"/>'
    page = opened(
        f"<PcGts><Page><ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder>{regions}</Page></PcGts>"
    )
    assert page.page(0).text == "one end\ntwo end"
    assert page.page(0).words[1].box == Box(40, 0, 70, 9)


def test_hocr_with_character_boxes_or_only_lines(opened):
    characters = "".join(f"\n <span class='ocrx_cinfo' title='x_bboxes 0 0 1 1'>{c}</span>" for c in "72")
    lines = (
        f"<span class='ocr_line'><span class='ocrx_word'>{characters}</span></span><span class='ocr_line'>a\n b</span>"
    )
    assert opened(f"<div class='ocr_page'>{lines}</div>").page(0).text == "72\na b"


def test_an_ocr_file_is_paired_with_its_image_and_scaled_to_it(opened, tmp_path):
    Image.new("L", (400, 200)).save(tmp_path / "scan.png")
    source = opened(ALTO.replace("pixel", "mm10"), "words.xml")
    assert source.image(0).shape == (200, 400, 3)
    assert source.page(0).words[0].box.corners == pytest.approx((20, 20, 120, 60))
    assert companions(tmp_path / "words.xml") == [tmp_path / "scan.png"]
    assert expand([tmp_path]) == [tmp_path / "words.xml"]


def test_an_image_of_another_shape_is_not_paired(opened, tmp_path, caplog):
    Image.new("L", (100, 200)).save(tmp_path / "scan.png")
    assert opened(TSV, "scan.tsv").image(0) is None
    assert "another shape" in caplog.text
    assert len(expand([tmp_path])) == 2


def test_paths_and_entities_inside_a_file_are_not_followed(saved, opened, tmp_path):
    Image.new("L", (200, 100)).save(tmp_path / "scan.png")
    for name in (str(tmp_path / "scan.png"), "../scan.png"):
        assert opened(ALTO.replace("C:\\scans\\scan.png", name), "inner/a.xml").image(0) is None
    outside = saved('<!ENTITY word "outside">', "outside.dtd").as_uri()
    page = opened(PDFTOHTML.replace("pdf2xml.dtd", outside).replace("72é", "72&word;")).page(0)
    assert page.text == "Pulse 72"
    for encoding in ("utf-8", "utf-16"):
        with pytest.raises(FileError, match="entities"):
            opened(f'<!DOCTYPE alto [<!ENTITY a SYSTEM "{outside}">]><alto>&a;</alto>'.encode(encoding))


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (ALTO[:-30], "a.xml", "cut short at line"),
        (HOCR[:-60], "a.hocr", "cut short"),
        ("<?xml version='1.0'?><mets/>", "a.xml", "another kind"),
        ("<alto/>", "a.xml", "no pages"),
        (TSV + "5\tx", "a.tsv", "line 4"),
        ("", "a.png", "is empty"),
        ("Not found", "a.pdf", "is not one"),
        (b"PK\x03\x04\0", "a.docx", "office document"),
        ('{"format": "scanward-pages", "version": 2}', "a.json", "newer"),
    ],
)
def test_refusals_name_the_cause(opened, content, name, cause):
    with pytest.raises(FileError, match=cause):
        opened(content, name)


def test_size_limits(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORDS", 3)
    with pytest.raises(FileError, match="has more than 3 words"):
        opened("a b c d")
    monkeypatch.setattr(source_module, "MAX_FILE_BYTES", 100)
    with pytest.raises(FileError, match="is too large"):
        opened(ALTO)


@pytest.mark.parametrize("kind", WRITERS)
@given(texts=st.lists(st.text("aé<&\"'>=ש中𝛼-", min_size=1, max_size=5), max_size=6))
@settings(max_examples=15)
def test_what_is_written_is_read_back(opened, kind, texts):
    words = tuple(Word(text, Box(n * 20, n // 2 * 9, n * 20 + 15, 40), 0.25, n // 2) for n, text in enumerate(texts))
    page = Page(200, 100, words, regions=(Region("1 x", Box(1, 2, 30, 40), "image"),), rulings=(Box(0, 50, 200, 52),))
    back = opened(WRITERS[kind](OcrPage(page))).page(0)
    assert (back.width, back.height, back.words, back.rulings) == (200, 100, words, page.rulings)
    assert [region.box for region in back.regions if region.kind == "image"] == [Box(1, 2, 30, 40)]


@pytest.mark.parametrize("kind", WRITERS)
def test_words_of_a_turned_scan_find_their_ink_again(opened, tmp_path, kind):
    Image.new("L", (100, 200)).save(tmp_path / "scan.png")
    pose = Pose(1, 2.5)
    _, width, height = transform(100, 200, pose)
    page = replace(typeset("Pulse 72"), width=width, height=height)
    source = opened(WRITERS[kind](OcrPage(page, "scan.png", pose)))
    assert source.image(0).shape[:2] == (height, width)
    assert source.page(0).words == page.words


def test_searchable_pdf_keeps_any_script_in_its_place(opened):
    page = typeset("Pulse 72 µg/l (été) -11\nДавление 血圧 𝛼β I\nשלום\nمرحبا")
    source = opened(write_searchable_pdf([(page, None), (Page(50, 80), None)]))
    back = source.page(0)
    assert (back.text, back.width, back.height, source.page_count) == (page.text, page.width, page.height, 2)
    for word, written in zip(back.words, page.words, strict=True):
        assert word.box.corners == pytest.approx(written.box.corners, abs=0.1)


def test_page_json_loses_nothing():
    word = Word("é", Box(0.1, 1, 2, 3), 1 / 3, 2, (Glyph(0.1, 2, 0.5, (("e", 0.2),)),), Style("Times", 9.5, True))
    page = Page(9, 8, (word,), "x", Pose(1, 0.3, 0.1), True, (Region("r", word.box, "text", (0,)),), (word.box,), 7)
    assert page_from_json(page_to_json(page)) == page
    with pytest.raises(ValueError, match="not a page"):
        page_from_json("[]")


SEEDS = [*FILES.values(), WRITERS["json"](OcrPage(typeset("a b"))), "T1\tName 0 3\tZoë\n", 'file,value\na,"1"\n']
SPLINTERS = ["", "0", "-1", "nan", "1e999", "9" * 400, "null", "<", ">", '"', "\t", "\n", "\0", "&#0;", "\\ud800", "[]"]


@given(
    seed=st.sampled_from(SEEDS),
    edits=st.lists(st.tuples(st.integers(0, 999), st.sampled_from(SPLINTERS)), min_size=1, max_size=3),
)
@settings(max_examples=300)
def test_a_damaged_file_gives_sound_pages_or_a_file_error(saved, opened, seed, edits):
    pieces = re.findall(r"(?s)[\w.]+|.", seed)
    for place, splinter in edits:
        pieces[place % len(pieces)] = splinter
    saved("Zoë is well", "input.txt")
    with suppress(FileError):
        read_table(saved("".join(pieces)), ["file"])
    try:
        page = opened("".join(pieces)).page(0)
    except FileError as error:
        # Only the JSON reader leaves its checks to the net that catches a parser's own faults.
        assert error.__cause__ is None or "JSON" in error.cause  # noqa: PT017
        return
    assert page_from_json(page_to_json(page)) == page
    for write in WRITERS.values():
        assert [word.text for word in opened(write(OcrPage(page))).page(0).words] == [word.text for word in page.words]

import datetime
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from scanward.errors import FileError
from scanward.formats.annotations.brat import parse_brat
from scanward.formats.notices import collected_notices
from scanward.formats.ocr_files.plain import plain_text, text_to_page
from scanward.formats.tables.reading import read_table
from scanward.formats.text import read_text, read_word_list

NOTE = "Température 37,5 °C\nCœur régulier – 5 µg, l’été\n"
COLUMNS = ("file", "field", "value")
ROWS = [{"file": "é.png", "field": "dose", "value": "1,25"}, {"file": "b.png", "field": "id", "value": "007"}]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_with_any_line_end(saved, caplog, encoding, line_end):
    assert read_text(saved(NOTE.replace("\n", line_end).encode(encoding))) == NOTE
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (NOTE, "cp1252"),
        (NOTE, "mac_roman"),
        ('struct t { "Temp" float t "°C" }', "cp1252"),
        ("De patiënt is één dag geïsoleerd", "cp1252"),
        ("Müller, Lefèvre, Muñoz, Søren, Zoë", "cp1252"),
        ("Le patient a été opéré à Genève", "cp850"),
        ("Ciśnienie tętnicze w normie, łagodny ból", "cp1250"),
        ("Давление в норме, пульс 72", "cp1251"),
        ("Η πίεση είναι φυσιολογική", "cp1253"),
        ("患者の血圧は正常です。脈拍は安定しています。", "cp932"),
    ],
)
def test_a_code_page_is_found_and_named(saved, caplog, text, encoding):
    assert read_text(saved(text.encode(encoding))) == text
    assert "so it was read as" in caplog.text


def test_mixed_encodings_and_binary_files_are_refused(saved):
    with pytest.raises(FileError, match="line 3 has characters that are not UTF-8, unlike the rest"):
        read_text(saved(NOTE.encode() + "café".encode("cp1252")))
    with pytest.raises(FileError, match="not a text file"):
        read_text(saved(bytes(range(256))))


def test_a_few_bytes_of_another_script_are_not_guessed_at(saved):
    with pytest.raises(FileError, match="line 2 has characters that Scanward cannot make out"):
        read_text(saved("name\n访宽绝烤".encode("gbk")))


def test_a_notice_can_be_collected_for_the_window(saved, caplog):
    with collected_notices() as notices:
        read_text(saved(NOTE.encode("cp1252"), "note.txt"))
    assert notices[0].startswith("note.txt: is not UTF-8, so it was read as Windows-1252")
    assert not caplog.text


def test_word_lists(saved):
    assert read_word_list(saved("# drugs\r\n aspirin \r\n\r\nwarfarin".encode("utf-16"))) == ["aspirin", "warfarin"]


def test_form_feeds_part_pages(opened):
    source = opened("one\n\ftwo\n\f")
    assert [source.page(index).text for index in range(source.page_count)] == ["one", "two"]


@given(st.lists(st.text("ab é1", max_size=12).map(str.rstrip), max_size=6))
def test_plain_text_keeps_its_spacing(lines):
    text = "\n".join(lines).rstrip("\n")
    assert plain_text(text_to_page(text)) == text


@pytest.mark.parametrize(
    "table",
    [
        'file,field,value\né.png,dose,"1,25"\nb.png,id,007',
        "sep=;\r\nfile;field;value\r\né.png;dose;1,25\r\n;;\r\nb.png;id;007\r\n",
        "Study, 2024\n\n File \tFIELD\tValue\t\né.png\tdose\t1,25\t\nb.png\tid\t007\u00a0\n",
        ',value, field, file\n,"1,25", dose, e\u0301.png\n,value, field, file\n,007, id, b.png\n',
    ],
)
def test_tables_as_people_save_them(saved, table):
    assert read_table(saved(table.encode("utf-16")), COLUMNS) == ROWS


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("file,field\na,b", "no column named value"),
        ("file,field,value\na,dose,1,25", "line 2 has more cells"),
        ("file,field,value,value\n", "two columns named value"),
        ('file,field,value\na,b,"1\nc,d,2\n', "quote left open"),
    ],
)
def test_an_ambiguous_table_is_refused(saved, table, cause):
    with pytest.raises(FileError, match=cause):
        read_table(saved(table), COLUMNS)


@pytest.mark.parametrize(
    ("value", "style", "shown"),
    [
        (1.5, "0.00", "1.50"),
        (7, "000", "007"),
        (-7, "000", "-007"),
        (91, "General", "91"),
        (0.1 + 0.2, "General", "0.3"),
        (1.25, "0.0", "1.3"),
        (2.5, "0", "3"),
        (1.005, "0.00", "1.01"),
        (-0.04, "0.0", "0.0"),
        (0.98, "0%", "98%"),
        (0.985, "0.0%_)", "98.5%"),
        (98, r"0.0\%", "98.0%"),
        (98, '0" %"', "98"),
        (datetime.date(2024, 2, 1), "dd/mm/yyyy", "01/02/2024"),
        (datetime.date(2024, 2, 1), r"d\.m\.yy;@", "1.2.24"),
        (datetime.datetime(2024, 2, 1, 8, 5), "yyyy-mm-dd hh.mm", "2024-02-01 08.05"),
        (datetime.time(8, 5), "h:mm", "8:05"),
        (datetime.time(8, 5), "hhmm", "0805"),
        (datetime.time(8, 5), r"h\hmm", "8h05"),
        (datetime.time(8, 5), 'h"h"mm', "8h05"),
        (datetime.time(20, 5), "h:mm AM/PM", "8:05 PM"),
        (datetime.time(0, 5, 9), "mm:ss", "05:09"),
    ],
)
def test_a_workbooks_cells_are_read_as_shown(saved, value, style, shown):
    workbook = Workbook()
    sheet = workbook.create_sheet()
    for row in (["Typed values"], [], COLUMNS, ["a", "b", value]):
        sheet.append(row)
    sheet.cell(sheet.max_row, 3).number_format = style
    workbook.save(content := io.BytesIO())
    assert [row["value"] for row in read_table(saved(content.getvalue()), COLUMNS)] == [shown]


@pytest.mark.parametrize("offsets", ["4 7;8 11", "5 8;9 12"])
def test_brat_offsets_may_count_windows_line_ends_either_way(tmp_path, offsets):
    document = parse_brat("één\r\nDr. Zoë", f"T1\tName {offsets}\tDr. Zoë\n#1\tNote T1\tx\n", tmp_path)
    assert [document.text[start:end] for start, end in document.spans[0].ranges] == ["Dr.", "Zoë"]


def test_brat_needs_the_text_that_it_quotes(saved, opened):
    with pytest.raises(FileError, match=r"Put a\.txt beside it"):
        opened("T1\tName 0 3\tZoë\n", "a.ann")
    saved("Zoë is well", "a.txt")
    assert opened("T1\tName 0 3\tZoë\n", "a.ann").page(0).text == "Zoë is well"
    with pytest.raises(FileError, match="line 1 does not match"):
        opened("T1\tName 1 4\tZoë\n", "a.ann")

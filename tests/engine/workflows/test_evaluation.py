import pytest

from drawing import drawn
from scanward.errors import ScanwardError
from scanward.workflows.templates.evaluation import Tally, evaluate, read_results, read_truth

RESULTS = """file,page,template,field,value,text,status,confidence,reason
scans/a.jpg,1,t,cuff.high,120,120,ok,1,
scans/a.jpg,1,t,seen,2020-08-12,12-08-2020,ok,1,
scans/a.jpg,1,t,total,8.20,$8.20,ok,1,
scans/a.jpg,1,t,rows[1].result,1.5,1.5,ok,1,
scans/a.jpg,1,t,rows[2].result,9,9,ok,1,
scans/b.jpg,1,t,cuff.high,128,128,review,0.5,hard to read
scans/b.jpg,1,t,seen,,,ok,1,
scans/b.jpg,1,t,total,3.00,3.00,ok,1,
scans/c.jpg,1,,,,,review,,matches no template
long.pdf,1,t,total,,,ok,1,
long.pdf,2,t,total,5.00,5.00,ok,1,
"""


@pytest.fixture
def measured(tmp_path):
    def run(truth, results=RESULTS):
        (tmp_path / "results.csv").write_text(results, "utf-8")
        (tmp_path / "truth.csv").write_text(truth, "utf-8")
        return evaluate(read_results(tmp_path / "results.csv"), read_truth(tmp_path / "truth.csv"))

    return run


@pytest.mark.parametrize(
    ("line", "right", "sent", "silent"),
    [
        ("a.jpg,high,120", 1, 0, 0),
        ("scans\\A.JPG,cuff.high,120", 1, 0, 0),
        ("a,seen,12-08-2020", 1, 0, 0),
        ("a.jpg,seen,2020-08-12", 1, 0, 0),
        ("a.jpg,total,8.2", 1, 0, 0),
        ("a.jpg,total,820", 0, 0, 1),
        ("a.jpg,total,-8.20", 0, 0, 1),
        ("a.jpg,total,", 0, 0, 1),
        ("b.jpg,seen,", 1, 0, 0),
        ("b.jpg,high,128", 1, 1, 0),
        ("b.jpg,high,123", 0, 1, 0),
        ("b.jpg,rows[1].result,4", 0, 0, 1),
        ("c.jpg,total,1.00", 0, 1, 0),
        ("long.pdf,total,5.00", 1, 0, 0),
    ],
)
def test_one_value(measured, line, right, sent, silent):
    assert measured(f"file,field,value\n{line}").total == Tally(1, right, sent, silent)


def test_a_row_too_many_is_a_miss(measured):
    result = measured("file,row,column,value\na.jpg,1,result,1.5")
    assert result.by_field == {"rows[].result": Tally(2, 1, 0, 1)}
    assert [(miss.field, miss.got) for miss in result.misses] == [("rows[2].result", "9")]


def test_a_column_for_each_field_and_pages(measured):
    assert measured("File;Page;Total\nlong.pdf;1;5.00\nlong.pdf;2;5.00").total == Tally(2, 1, 0, 1)


def test_a_list_of_empty_fields(measured):
    assert measured("file,field\na.jpg,seen\nb.jpg,seen").total == Tally(2, 1, 0, 1)


def test_what_cannot_be_measured_is_named(measured):
    result = measured("file,field,value\na.jpg,high,120\na.jpg,pulse,60\nz.jpg,high,1")
    assert result.total.values == 1
    assert ["pulse" in result.notes[0], "z.jpg" in result.notes[1]] == [True, True]


@pytest.mark.parametrize(
    ("truth", "words"),
    [
        ("file,field,value", "holds no values"),
        ("file,field,value\nz.jpg,high,1", "nothing to compare"),
        ("file,field,value\na.jpg,high,1\na.jpg,cuff.high,2", "two values"),
        ("file,page,field,value\na.jpg,first,high,1", "not a number"),
    ],
)
def test_bad_tables(measured, truth, words):
    with pytest.raises(ScanwardError, match=words):
        measured(truth)


def test_files_of_one_name_are_not_confused(measured):
    results = RESULTS + "other/a.jpg,1,t,total,1.00,1.00,ok,1,\n"
    result = measured("file,field,value\na.jpg,total,1.00\nother/a.jpg,total,1.00", results)
    assert result.total == Tally(1, 1, 0, 0)
    assert "several files" in result.notes[0]


def test_the_command_on_a_scan_and_on_its_results(scanward, tmp_path):
    scan, template, truth, results = (tmp_path / name for name in ("a.png", "t.odl", "truth.csv", "results.csv"))
    drawn("Pulse 72\nWeight 81").save(scan)
    template.write_text('source struct t { { "Pulse"; int pulse; }; { "Weight"; int(0, 50) weight; }; };')
    truth.write_text("file,field,value\na.png,pulse,72\na.png,weight,18\n")
    direct = scanward("evaluate", template, scan, tmp_path / "absent.png", "--truth", truth)
    lines = [" ".join(line.split()) for line in direct.out.splitlines()]
    assert (direct.code, "absent.png" in direct.err) == (1, True)
    assert "all fields 2 1 (50.0%) 1 (50.0%) 0 (0.0%)" in lines
    assert lines[-1].endswith("1 weight 18 81 yes outside 0-50")
    scanward("extract", template, scan, "--out", results)
    assert scanward("evaluate", "--results", results, "--truth", truth).out == direct.out
    assert scanward("evaluate", template, "--truth", truth).code == 2


RECORDS = """file,page,template,field,value,text,status,confidence,reason,unit,record
lab.pdf,1,lab,patient,11,11,ok,1,,,s-1
lab.pdf,1,lab,rows[1].result,1.1,1.1,ok,1,,,s-1
lab.pdf,2,lab,rows[2].result,1.2,1.2,ok,1,,,s-1
lab.pdf,3,lab,patient,22,22,ok,1,page 2 of the form is missing,,s-3
lab.pdf,3,lab,rows[1].result,,,review,0,page 2 of the form is missing,,s-3
slips.png,1,slip,pulse,60,60,ok,1,,,t-1
slips.png,1,slip,weight,,,ok,1,,,t-1
slips.png,1,slip,pulse,70,70,ok,1,,,t-1-2
slips.png,1,slip,weight,81,81,ok,1,,,t-1-2
"""


@pytest.mark.parametrize(
    ("lines", "total"),
    [
        ("lab.pdf,1,,result[1],1.1\nlab.pdf,1,,result[2],1.2", Tally(2, 2, 0, 0)),
        ("lab.pdf,1,,result[1],1.1\nlab.pdf,2,,result[2],1.2", Tally(2, 2, 0, 0)),
        ("lab.pdf,1,,result[1],1.1", Tally(2, 1, 0, 1)),
        ("lab.pdf,,1,patient,11\nlab.pdf,,2,patient,22", Tally(2, 2, 0, 0)),
        ("lab.pdf,3,,result[1],2.1\nlab.pdf,3,,result[2],2.2", Tally(2, 0, 2, 0)),
        ("slips.png,1,1,pulse,60\nslips.png,1,2,pulse,70", Tally(2, 2, 0, 0)),
        ("slips.png,,t-1-2,pulse,70", Tally(1, 1, 0, 0)),
        ("slips.png,1,3,pulse,70", Tally(1, 0, 0, 1)),
    ],
)
def test_truths_are_held_against_their_own_record(measured, lines, total):
    result = measured(f"file,page,record,field,value\n{lines}", RECORDS)
    assert (result.total, result.notes) == (total, ())


def test_a_miss_names_the_page_that_it_is_printed_on(measured):
    result = measured("file,page,result[1],result[2]\nlab.pdf,1,1.1,7.2", RECORDS)
    assert [(miss.page, miss.got) for miss in result.misses] == [(2, "1.2")]


def test_two_records_never_make_one_right_answer(measured):
    result = measured("file,pulse,weight\nslips.png,60,81", RECORDS)
    assert result.total == Tally(2, 1, 0, 1)
    assert "first of several records" in result.notes[0]


def test_a_record_column_is_a_field_only_where_the_template_has_one(measured):
    chosen = measured("file,record,pulse\nslips.png,2,70", RECORDS)
    assert (chosen.total, chosen.notes) == (Tally(1, 1, 0, 0), ())
    field = measured("file,record,total\nb.jpg,7,3.00", RESULTS.replace("t,seen,,", "t,record,7,7"))
    assert field.total == Tally(2, 2, 0, 0)

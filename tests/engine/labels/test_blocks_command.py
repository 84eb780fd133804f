import csv
import io
import json
import shutil

import pytest

from letters import LABELS, letter
from scanward.formats.models.label_model import read_edited_labeller
from scanward.labels.labeller import Method
from scanward.labels.reasons import reasons
from scanward.labels.schema import as_matrix
from scanward.labels.splits import Levels
from scanward.workflows.labels import files as label_files
from scanward.workflows.structure.layout import analyse, with_regions

METHODS = ["points", "combined", "trees", "tree", "ensemble"]


def alto(page):
    blocks = []
    for region in with_regions(page, analyse(page)).regions:
        lines = {}
        for word in (page.words[index] for index in region.words):
            lines[word.line] = lines.get(word.line, "") + f'<String CONTENT="{word.text}" {place(word.box)}/>'
        content = "".join(f"<TextLine>{line}</TextLine>" for line in lines.values())
        blocks.append(f'<TextBlock ID="own-{region.id}" {place(region.box)}>{content}</TextBlock>')
    space = f"<PrintSpace>{''.join(blocks)}</PrintSpace>"
    return f'<alto><Layout><Page WIDTH="900" HEIGHT="900">{space}</Page></Layout></alto>'


def place(box):
    return f'HPOS="{box.x0}" VPOS="{box.y0}" WIDTH="{box.width}" HEIGHT="{box.height}"'


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Six labelled letters with their model, and a seventh."""
    folder = tmp_path_factory.mktemp("letters")
    (folder / "known").mkdir()
    table = ["file,block,label"]
    for number in range(6):
        (folder / "known" / f"{number}.xml").write_text(alto(letter(number)))
        table += [f"{number}.xml,own-b{block},{label}" for block, label in enumerate(LABELS, 1)]
    (folder / "labels.csv").write_text("\n".join(table))
    (folder / "new.xml").write_text(alto(letter(6)))
    pages = [page for path in sorted((folder / "known").iterdir()) for page in label_files.read_blocks(path)]
    label_files.train_into(folder / "model", label_files.with_labels(pages, folder / "labels.csv")[0], Levels())
    return folder


@pytest.fixture
def model(corpus, tmp_path):
    return shutil.copytree(corpus / "model", tmp_path / "model")


@pytest.mark.parametrize("method", METHODS)
def test_each_method_labels_an_unseen_letter_and_says_why(scanward, corpus, model, method):
    found = rows(scanward("blocks", "apply", corpus / "new.xml", "--model", model, "--method", method, "--explain").out)
    assert [(row["block"], row["label"]) for row in found] == [
        (f"own-b{n}", label) for n, label in enumerate(LABELS, 1)
    ]
    assert all(0.5 < float(row["confidence"]) <= 1 for row in found)
    told = {"points": "for patient (6 of ", "combined": "no rule to show", "ensemble": "no rule to show"}
    assert told.get(method, "then patient (6 of 6") in found[1]["reason"]


def test_the_default_shows_the_rule_that_gave_most_of_the_points_that_decided(corpus):
    model, [page] = read_edited_labeller(corpus / "model"), label_files.read_blocks(corpus / "new.xml")
    assert model.methods[0] is Method.POINTS
    rows = as_matrix(page.blocks, model.columns)
    totals, told = model.points.totals(page.blocks, rows), reasons(model, page.blocks, Method.POINTS)
    for label, met, total, reason in zip(LABELS, model.points.met(rows), totals, told, strict=True):
        rival, best = total.argsort()[-2:]
        given = met * (model.points.of_rules[:, best] - model.points.of_rules[:, rival])
        assert " and ".join(model.points.rule(given.argmax(), model.columns).conditions) in reason
        assert f"{label} leads {model.labels[rival]} by {10 * (total[best] - total[rival]):.0f} points" in reason


def test_a_model_without_points_labels_as_it_did(scanward, corpus, model):
    content = json.loads((model / "labels.json").read_bytes())
    del content["points"]
    (model / "labels.json").write_text(json.dumps(content | {"version": 1}))
    arguments = "blocks", "apply", corpus / "new.xml", "--model", model
    assert scanward(*arguments).out == scanward(*arguments, "--method", "combined").out != ""
    assert "train it again" in scanward(*arguments, "--method", "points").err


def test_a_file_without_blocks_gets_those_of_the_layout(scanward, model, tmp_path):
    (tmp_path / "a.txt").write_text("Example Valley Hospital\n\n\nYours sincerely,\f\nMore text.\f\n")
    found = rows(scanward("blocks", "apply", tmp_path / "a.txt", "--model", model).out)
    assert [(row["block"], row["page"]) for row in found] == [("b1", "1"), ("b2", "1"), ("p2-b1", "2")]


def test_an_edited_rule_counts_and_outlasts_training(scanward, corpus, model):
    def edited():
        return read_edited_labeller(model).gains["signature", "before", "conclusion"]

    learned = edited()
    rules = model / "rules.csv"
    rules.write_text(
        rules.read_text().replace(f"signature,before,conclusion,{learned}", "signature,before,conclusion,-4")
    )
    assert learned > 0
    assert scanward("blocks", "train", corpus / "known", "--labels", corpus / "labels.csv", "--model", model).code == 0
    assert edited() == -4
    assert "after conclusion -4" in scanward("blocks", "apply", corpus / "new.xml", "--model", model, "--explain").out


def test_evaluate_reports_each_method(scanward, corpus, model):
    arguments = "blocks", "evaluate", corpus / "known", "--labels", corpus / "labels.csv"
    assert "30 blocks of 6 documents, cross-validated in 2 folds" in scanward(*arguments, "--folds", 2).out
    lines = scanward(*arguments, "--model", model).out.splitlines()
    assert [line.split()[:2] for line in lines[3:8]] == [[method, "0.0%"] for method in METHODS]


@pytest.mark.parametrize("labelled", [["own-b1,head"], ["own-b1,head", "own-b2,who", "own-b9,lost"]])
def test_a_block_or_two_are_enough_to_train(scanward, corpus, tmp_path, labelled):
    (tmp_path / "l.csv").write_text("file,block,label\n" + "\n".join(f"new.xml,{row}" for row in labelled))
    trained = scanward("blocks", "train", corpus / "new.xml", "--labels", tmp_path / "l.csv", "--model", tmp_path / "m")
    assert ("name a block that their file lacks" in trained.err) == (len(labelled) > 1)
    assert rows(scanward("blocks", "apply", corpus / "new.xml", "--model", tmp_path / "m").out)[0]["label"] == "head"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("file,block,label\nother.xml,b1,a", "labels no block"),
        ("file,block,label\nnew.xml,own-b1,a\nnew.xml,own-b1,b", "two labels"),
        ("file,label\nnew.xml,a", "block"),
    ],
)
def test_a_bad_table_is_named(scanward, corpus, tmp_path, table, cause):
    (tmp_path / "l.csv").write_text(table)
    outcome = scanward("blocks", "train", corpus / "new.xml", "--labels", tmp_path / "l.csv", "--model", tmp_path / "m")
    assert (outcome.code, "l.csv" in outcome.err, cause in outcome.err) == (1, True, True)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("labels.json", b'"version":2', b'"version":7', "newer Scanward"),
        ("labels.json", b'"column":', b'"column":9999', "is damaged"),
        ("ensemble.npz", b"PK", b"XX", "damaged"),
        ("rules.csv", b"patient,after", b"patient,below", "'before' or 'after'"),
        ("rules.csv", b"patient,after", b"patiant,after", "none of the labels"),
        ("rules.csv", b",2\n", b",20\n", "whole number"),
    ],
)
def test_a_bad_model_is_named(scanward, corpus, model, name, old, new, cause):
    (model / name).write_bytes((model / name).read_bytes().replace(old, new))
    outcome = scanward("blocks", "apply", corpus / "new.xml", "--model", model)
    assert (outcome.code, name in outcome.err, cause in outcome.err) == (1, True, True)

import json

import pytest
from lxml import etree

from drawing import drawn
from scanward.formats.exports.prose_xml import prose_xml
from scanward.page import BlockKind
from scanward.prose.analysis import analyse
from scanward.prose.parts import Part
from scanward.workflows.prose.training import shipped_model
from scanward_resources import resource

DTD = etree.DTD(str(resource("prose.dtd")))


def written(folder, name, text):
    (folder / name).write_bytes(text.encode())
    return folder / name


def spans(result, name):
    return [result["text"][start:end] for start, end in result[name]]


def valid(xml):
    root = etree.fromstring(xml.encode())
    DTD.assertValid(root)
    return root


def test_offsets_count_the_characters_of_the_file(scanward, tmp_path):
    text = "Le 😀 va bien.\r\n\r\nIl a vu M. Lefort. Il dit : « Merci. »\r\n"
    result = json.loads(scanward("prose", "apply", written(tmp_path, "a.txt", text)).out)
    assert result["text"] == text
    assert spans(result, "sentences") == ["Le 😀 va bien.", "Il a vu M. Lefort.", "Il dit : « Merci. »"]
    assert (spans(result, "names"), spans(result, "quoted")) == (["Lefort"], ["Merci."])


def test_a_scan_is_read_and_split(scanward, tmp_path):
    drawn("She was seen by Dr. Wren in the clinic. The chest\nwas clear and the pulse was regular.").save(
        tmp_path / "a.png"
    )
    result = json.loads(scanward("prose", "apply", tmp_path / "a.png", "--lang", "eng").out)
    assert spans(result, "sentences")[1] == "The chest was clear and the pulse was regular."
    assert spans(result, "names") == ["Wren"]


def test_xml_nests_quotations_and_keeps_text_as_text(scanward, tmp_path):
    line = "Then Kees de Wit from Ghent said: 'It is <5 & 2.5 mg.'"
    out = scanward("prose", "apply", written(tmp_path, "a.txt", f"Report\n\n{line}\n\n- one\n- two"), "--to", "xml").out
    root = valid(out)
    assert root.xpath("string(//p/s)") == line
    assert root.xpath("string(//s/s)") == "It is <5 & 2.5 mg."
    assert [root.xpath(f"string(//{tag})") for tag in ("t", "ns", "n")] == ["Report", "Kees de Wit", "Ghent"]
    assert (root.xpath("//num/text()"), root.xpath("//li/w/text()")) == (["5", "2.5"], ["one", "two"])


@pytest.mark.parametrize("kind", BlockKind)
def test_every_kind_of_part_is_valid_xml(kind):
    text = "Seen in Leeds.\t\t3\x07\nNa\t140\tmmol"
    root = valid(prose_xml([("a", analyse(text, [Part(kind, 0, len(text), label='"<a>')], shipped_model("en")))] * 2))
    assert root.xpath("//document[1]//w/text()") == ["Seen", "in", "Leeds", "Na", "mmol"]
    assert len(root.xpath("//document[1]//tc")) == (6 if kind is BlockKind.TABLE else 0)
    assert root.xpath("//p/@label") == ['"<a>'] * 2


def test_training_teaches_a_new_language_its_abbreviations(scanward, tmp_path):
    lines = [f"Es hilft sog. {drug} hilft.\nDas ist gut.\nEr kommt." for drug in ("Ruhe", "Wasser", "Schlaf") * 8]
    model, text = tmp_path / "new" / "model", written(tmp_path, "a.txt", "Er nimmt sog. Saft. Das hilft.")
    untrained = scanward("prose", "apply", text, "--lang", "deu")
    assert "no model ships for deu" in untrained.err
    assert len(json.loads(untrained.out)["sentences"]) == 3
    training = written(tmp_path, "train.txt", "\n\n".join(lines))
    assert scanward("prose", "train", training, "--lang", "deu", "--model", model).code == 0
    result = json.loads(scanward("prose", "apply", text, "--model", model).out)
    assert spans(result, "sentences") == ["Er nimmt sog. Saft.", "Das hilft."]


def test_text_that_teaches_nothing_is_refused(scanward, tmp_path):
    outcome = scanward("prose", "train", written(tmp_path, "a.txt", "One. Two."), "--model", tmp_path / "model")
    assert (outcome.code, "one sentence a line" in outcome.err) == (1, True)
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "holds no prose model"),
        ("{", "is damaged"),
        ('{"format": "prose", "version": 1, "weights": {"always": "x"}}', "is damaged"),
        ('{"format": "prose", "version": 99}', "newer Scanward"),
    ],
)
def test_a_bad_model_is_named(scanward, tmp_path, content, cause):
    if content:
        written(tmp_path, "prose.json", content)
    outcome = scanward("prose", "apply", written(tmp_path, "a.txt", "Fine."), "--model", tmp_path)
    assert (outcome.code, cause in outcome.err) == (1, True)


def test_a_missing_file_does_not_stop_the_others(scanward, tmp_path):
    files = tmp_path / "gone.txt", written(tmp_path, "empty.txt", ""), written(tmp_path, "a.txt", "Fine.")
    outcome = scanward("prose", "apply", *files)
    assert (outcome.code, "gone.txt" in outcome.err) == (1, True)
    assert [json.loads(line)["sentences"] for line in outcome.out.splitlines()] == [[], [[0, 5]]]

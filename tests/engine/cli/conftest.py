import shutil

import pytest

from scanward.cli import main

REPORT = "Ward round\n\nPulse     {}\n\nThe biopsy showed no change. She went home.\n"
TEMPLATE = 'source struct vitals { "Ward round"; { "Pulse"; int(60, 100) pulse; }; };'


@pytest.fixture(scope="session")
def clinic_folder(tmp_path_factory):
    """Something of everything that commands read, with small trained models."""
    folder = tmp_path_factory.mktemp("clinic")
    files = {
        "in/a.txt": REPORT.format(61),
        "in/b.txt": REPORT.format(62),
        "templates/vitals.odl": TEMPLATE,
        "truth.csv": "file,field,value\na.txt,pulse,61\nb.txt,pulse,62\n",
        "labels.csv": "file,block,label\na.txt,b1,title\na.txt,b2,body\nb.txt,b1,title\nb.txt,b2,body\n",
        "words/drugs.txt": "Zolpidem\n",
        "sentences/one.txt": "She went home.\nHe did not.\n",
        "key.txt": "secret\n",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    for command in (
        ["correct", "train", folder / "in", "--model", folder / "corrector"],
        ["prose", "train", folder / "sentences", "--model", folder / "prose"],
        ["blocks", "train", folder / "in", "--labels", folder / "labels.csv", "--model", folder / "blocks"],
    ):
        with pytest.raises(SystemExit, match="0"):
            main(list(map(str, command)))
    return folder


@pytest.fixture
def clinic(clinic_folder, tmp_path, monkeypatch):
    """A copy of that folder, as the working directory."""
    monkeypatch.chdir(shutil.copytree(clinic_folder, tmp_path / "clinic"))
    return tmp_path / "clinic"

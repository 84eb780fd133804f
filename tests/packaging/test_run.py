import importlib.util
import os
import re
import shutil
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def script(tmp_path):
    """The script in a checkout of its own."""
    shutil.copytree(ROOT / "packaging", tmp_path / "packaging", ignore=shutil.ignore_patterns("models"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "packaging" / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def run(script, tmp_path, monkeypatch):
    """The script, which runs nothing. The commands that it would run are listed in `commands`."""

    def listed(*command):
        script.commands.append(" ".join(map(str, command)))
        return True

    script.program("python").parent.mkdir(parents=True)
    script.program("python").touch()
    script.commands = []
    script.succeeds = script.become = listed
    script.pip = lambda *arguments: (listed("pip", *arguments), "")
    script.environment_works = lambda: True
    script.environment_version = lambda: (3, 15)
    script.missing_for_qt = lambda on_screen: []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "")
    return script


def installs(run, *arguments):
    run.commands.clear()
    run.main(list(arguments))
    return [command for command in run.commands if "pip install" in command]


def test_it_installs_only_when_something_changed(run):
    assert installs(run)
    assert re.search(r"scanward-gui(\.exe)? --demo$", run.commands[-1])
    assert not installs(run, "read", "a.png")
    assert "[test]" in installs(run, "test", "-q")[0]
    assert run.commands[-1].endswith("-m pytest -q")
    assert not installs(run, "test")
    run.CONSTRAINTS.write_text("numpy==2.1\n")
    assert "[test]" in installs(run, "doctor")[0]


def test_pins_give_way_on_other_systems_but_not_in_ci(run, monkeypatch):
    run.pip = lambda *arguments: ("--constraint" not in arguments, "")
    monkeypatch.setenv("CI", "true")
    with pytest.raises(SystemExit, match="pinned versions"):
        run.main(["setup"])
    assert not run.STAMP.exists()
    monkeypatch.delenv("CI")
    assert run.main(["setup"]) == 0


@pytest.fixture
def wheels(script, tmp_path, monkeypatch):
    """Gives the script a real pip, which finds only the wheels in the folder that is returned."""
    folder = tmp_path / "wheels"
    folder.mkdir()
    script.program = lambda _name: sys.executable
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", folder.as_uri())
    return folder


def add_wheel(folder, version, tag):
    with zipfile.ZipFile(folder / f"slow_lib-{version}-{tag}.whl", "w") as wheel:
        facts = f"slow_lib-{version}.dist-info"
        wheel.writestr(f"{facts}/METADATA", f"Metadata-Version: 2.1\nName: slow-lib\nVersion: {version}\n")
        wheel.writestr(f"{facts}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")


def test_a_missing_wheel_is_told_from_an_index_that_does_not_answer(script, wheels):
    options = ("--python-version", "3.15", "--only-binary", ":all:", "--dest", wheels)
    _, report = script.pip("download", *options, "slow-lib>=2")
    assert script.package_without_wheel(report, (3, 15)) == ""

    add_wheel(wheels, "1.0", "py3-none-any")
    add_wheel(wheels, "2.0", "cp311-none-any")
    assert script.package_without_wheel(report, (3, 15)) == "slow-lib"
    assert script.package_without_wheel("scanward 0.1.0 depends on slow-lib>=2", (3, 15)) == "slow-lib"
    assert script.package_without_wheel(f"WARNING: Retrying (Retry(total=4))\n{report}", (3, 15)) == ""


@pytest.fixture
def too_new(run):
    """The script on a Python that lacks a wheel, until the environment has been made again."""

    def pip(*arguments):
        run.commands.append(" ".join(map(str, ("pip", *arguments))))
        if arguments[0] == "install" and not any("-m venv" in command for command in run.commands):
            return False, "ERROR: No matching distribution found for onnxruntime>=1.20"
        return "3.15" not in arguments, ""

    run.pip = pip
    run.captured = lambda *command: ("-3.11" not in command, "")
    return run


@pytest.mark.parametrize("in_ci", ["", "true"])
def test_a_missing_wheel_is_one_sentence_and_nothing_is_built(too_new, monkeypatch, capsys, in_ci):
    monkeypatch.setenv("CI", in_ci)
    with pytest.raises(SystemExit) as stop:
        too_new.main(["setup"])
    sentence = "onnxruntime has no wheel for Python 3.15, so run this again with Python 3.11 installed."
    assert stop.value.code == f"run.py: {sentence}"
    assert "ERROR" not in capsys.readouterr().err
    assert all("--only-binary :all:" in command for command in too_new.commands if "pip install" in command)


@pytest.mark.parametrize(("launcher", "python"), [("python3.13", "python3.13"), ("py", "py -3.12")])
def test_another_installed_python_is_used(too_new, monkeypatch, launcher, python):
    monkeypatch.setattr(too_new.shutil, "which", lambda name: name if name == launcher else None)
    assert too_new.main(["setup"]) == 0
    assert f"{python} -m venv --clear {too_new.VENV}" in too_new.commands
    assert too_new.STAMP.exists()


def test_an_environment_that_holds_packages_is_not_replaced(too_new, monkeypatch):
    monkeypatch.setattr(too_new.shutil, "which", lambda name: name)
    too_new.environment_is_empty = lambda: False
    with pytest.raises(SystemExit, match=r"onnxruntime has no wheel for Python 3\.15, so delete"):
        too_new.main(["setup"])
    assert not [command for command in too_new.commands if "-m venv" in command]


def test_system_libraries_are_installed_by_root_and_named_to_others(run, monkeypatch):
    run.missing_for_qt = lambda on_screen: [run.QT_LIBRARIES["libEGL.so.1"]]
    monkeypatch.setattr(run.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(run.os, "geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit, match="sudo apt-get install libegl1"):
        run.main(["test"])
    assert not run.commands
    monkeypatch.setattr(run.os, "geteuid", lambda: 0)
    run.main(["test"])
    assert re.fullmatch("apt-get install .* libegl1", run.commands[1])


def test_every_requirement_is_pinned_by_version_alone():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = (ROOT / "packaging" / "constraints.txt").read_text()
    for requirements in (project["dependencies"], *project["optional-dependencies"].values()):
        for requirement in requirements:
            assert f"\n{re.match(r'[a-z0-9-]+', requirement.lower())[0]}==" in pins
    assert not re.search("://|@|[+]", pins)

# One folder with `scanward` and `scanward-gui`. Run build.py, which adds the licences and tries the result.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

sys.path.insert(0, SPECPATH)
from bundle_licences import write_licences

from scanward.ocr.ppocr import networks

ROOT = Path(SPECPATH).parent.parent
PACKAGES = [ROOT / "engine/scanward", ROOT / "gui/scanward_gui", ROOT / "resources/scanward_resources"]
EXCLUDED = [
    *("torch", "onnx", "cryptography", "dask", "distributed"),  # The extras.
    "rapidocr",  # Only its models are used.
    "readline",  # GPL.
    # What libraries import only where it happens to be installed.
    *("pytest", "_pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "tkinter", "matplotlib", "pandas"),
    *("IPython", "sympy", "requests", "yaml", "jinja2", "psutil", "fsspec", "tornado"),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Test", "Sql", "Designer", "UiTools")),
]
# imagecodecs loads each codec by its name, and only these are used.
CODECS = [f"imagecodecs._{name}" for name in ("shared", "shared_cython", "jpeg8", "jpegls", "jpeg2k", "jpegxl")]
# Qt's plugins for embedded screens and remote input, and for GTK, with the libraries that they bring along.
UNWANTED = [
    *("egldeviceintegrations", "plugins/generic", "qeglfs", "Qt6EglF", "libgbm", "qlinuxfb", "qminimalegl", "qvkkhr"),
    *("qvnc", "ivi-shell", "qt-shell"),
    *("qgtk3", "libgtk-", "libgdk", "libatk", "libcairo", "libpango", "libpixman", "libthai", "libdatrie"),
]

# Every module is bundled, also those that the programs never import, such as `scanward.api`; other files are data.
modules, data = [], []
for package in PACKAGES:
    for path in sorted(package.rglob("*")):
        inside = path.relative_to(package.parent)
        if path.suffix == ".py":
            modules.append(".".join(inside.with_suffix("").parts).removesuffix(".__init__"))
        elif path.is_file() and "__pycache__" not in inside.parts:
            data.append((path, inside.parent))

# The reader finds the models beside rapidocr's __init__.py, which it never imports.
models = [networks.model_path(name) for name in (networks.DETECTOR, networks.RECOGNISER, networks.FLIP_CLASSIFIER)]
data += [(model, "rapidocr/models") for model in models] + [(models[0].parent.with_name("__init__.py"), "rapidocr")]
for name in ("rapidocr", "onnxruntime", "PySide6-Essentials"):  # `scanward doctor` shows their versions.
    data += copy_metadata(name)

analysis = Analysis(
    ["launch.py"],
    pathex=[str(package.parent) for package in PACKAGES],
    datas=[(str(source), str(folder)) for source, folder in data],
    hiddenimports=modules + CODECS,
    excludes=EXCLUDED,
)
files = [entry for entry in (*analysis.binaries, *analysis.datas) if not any(name in entry[0] for name in UNWANTED)]
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False)
    for name, console in (("scanward", True), ("scanward-gui", False))
]
COLLECT(*programs, files, name="scanward", upx=False)

sources = [Path(source) for _, source, kind in (*analysis.pure, *analysis.scripts, *files) if source and kind != "SYMLINK"]
write_licences(sources, ROOT, Path(DISTPATH, "scanward", "licences"))

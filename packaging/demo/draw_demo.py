"""Draws the demo's pages and writes their truth: `python packaging/demo/draw_demo.py`.

The same seeds give the same pages. Run read_demo.py afterwards.
"""

import json
from itertools import chain
from pathlib import Path

import demo_clinic
import demo_ecg
import demo_lab
import demo_letter
import demo_questionnaire

DEMO = Path(__file__).resolve().parents[2] / "resources" / "scanward_resources" / "demo"
JPEG_QUALITY = 55
BATCH = "clinic-batch.tif"


def main() -> None:
    (DEMO / "pages").mkdir(parents=True, exist_ok=True)
    truth = {}
    for sheet in chain(demo_ecg.sheets(), demo_lab.sheets(), demo_letter.sheets(), demo_questionnaire.sheets()):
        name = f"{sheet.name}.jpg"
        scan = sheet.scanned(grey=sheet.truth["kind"] not in ("ecg", "wellbeing"))
        scan.save(DEMO / "pages" / name, quality=JPEG_QUALITY, optimize=True, progressive=True)
        truth[name] = sheet.truth
    (first, *others), truth[BATCH] = demo_clinic.batch()
    first.save(DEMO / "pages" / BATCH, save_all=True, append_images=others, compression="jpeg", quality=JPEG_QUALITY)
    (DEMO / "templates" / "wellbeing.odl").write_text(demo_questionnaire.template(), encoding="utf-8", newline="\n")
    lines = (f"{json.dumps(name)}: {json.dumps(facts, ensure_ascii=False)}" for name, facts in truth.items())
    (DEMO / "truth.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()

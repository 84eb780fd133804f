"""What a page costs the coordinator and what it costs a worker: cluster_cost.py DATA"""

import pickle
import sys
import time
from pathlib import Path
from statistics import mean

from scanward.workflows.pipeline.cluster.job import Parcel, packed
from scanward.workflows.pipeline.page_job import PageJob, run_job


def costs(path):
    start = time.process_time()
    job = packed(PageJob(path, 0, "auto", "en"))
    size = len(pickle.dumps(Parcel(run_job, job, 1)))
    sent = time.process_time()
    run_job(job)
    return sent - start, time.process_time() - sent, size / 1e6


def main(data):
    pages = [min([*folder.glob("*.jpg"), *folder.glob("*.png")]) for folder in sorted((data / "fields").iterdir())]
    costs(pages[0])  # Loads the models.
    packing, reading, megabytes = map(mean, zip(*map(costs, pages), strict=True))
    print(f"{len(pages)} pages. Each: packing {packing:.2f} s, reading {reading:.2f} s, {megabytes:.1f} MB sent")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

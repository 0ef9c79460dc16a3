"""Watches jobs from outside."""
import time
from pathlib import Path

import h5py
from program import PROGRAM

ENDLESS = ["--patience", "0", "--max-cycles", "1000000000"]


def wait_for(condition, what, pause=0.01):
    """The deadline only turns a hang into a failure."""
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(pause)


def ranks_in(folder):
    """The process ids of the program's ranks that work in `folder`, oldest first."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "exe").samefile(PROGRAM) and (process / "cwd").samefile(folder):
                found.append(int(process.name))
        except OSError:  # It has ended, or is someone else's.
            continue
    return sorted(found)


def read(path, dataset):
    with h5py.File(path) as result:
        return result[dataset][()]

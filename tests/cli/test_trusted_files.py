"""Files that are damaged, edited, or read back, and tables whose units have changed."""
import csv
import io
import json
import shutil

import h5py
import numpy as np

from program import SOURCE, ProgramTest, main
from result_files import replace

TRUST = SOURCE / "tests/cli/trust"
BRIEFLY = ("--preset", "paper", "--max-cycles", 1, "--hidden", 4)


class Checksums(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--nodes", 300, "--edges", 900, "--features", 8, "--output", "g.h5")

    def zero(self, name, dataset, count):
        with h5py.File(self.folder / name) as file:
            offset = file[dataset].id.get_offset()
        with open(self.folder / name, "r+b") as file:
            file.seek(offset + 400)
            file.write(bytes(count))

    def test_a_damaged_result_is_refused_until_its_checksums_are_deleted(self):
        self.ucmf("g.h5", *BRIEFLY, "--dim", 64, "--output", "r.h5", ranks=2)
        self.zero("r.h5", "embeddings", 32 << 10)
        export = ("export", "r.h5", "--output", "out.csv")
        for command, ranks in (
                (export, 1), (("similar", "r.h5", "--to", 299), 1),
                (("predict", "--model", "r.h5", "--input", "g.h5", "--output", "out.h5"), 3),
                (("g.h5", "--init", "r.h5", "--output", "out.h5"), 1),
                (("score", "r.h5", "--pairs", self.write("pairs.txt", "5 6\n")), 1),
                (("report", "r.h5", "--output", "out.html"), 1)):
            self.refused("r.h5 is damaged at /embeddings", *command, ranks=ranks)
        self.assertFalse(list(self.folder.glob("out*")))

        self.refused("del file['/embeddings'].attrs['checksums']", *export)
        with h5py.File(self.folder / "r.h5", "r+") as file:
            del file["/embeddings"].attrs["checksums"]
        self.ucmf(*export)

    def test_a_damaged_graph_is_refused_and_a_replaced_dataset_is_not(self):
        self.zero("g.h5", "features/values", 4)
        self.refused("g.h5 is damaged at /features/values", "g.h5", ranks=2)
        with h5py.File(self.folder / "g.h5") as file:
            values = file["features/values"][:]
        replace(self.folder / "g.h5", "features/values", values + 1)
        replace(self.folder / "g.h5", "nodes/id", [f"n{node}" for node in range(300)])
        self.assertEqual(self.json("inspect", "--input", "g.h5")["nodes"], 300)


class LongIds(ProgramTest):
    def test_one_long_id_pads_no_others(self):
        ids = [f"n{node:05}" for node in range(100_000)] + ["x" * 4096]
        self.write("edges.txt", "".join(f"{a} {b}\n" for a, b in zip(ids[::2], ids[1::2]))
                   + f"{ids[0]} {ids[-1]}\n")
        self.ucmf("convert", "--input", "edges.txt", "--output", "one.h5")
        self.ucmf("convert", "--input", "one.h5", "--output", "three.h5", ranks=3)
        for name in "one.h5", "three.h5":
            self.assertLess((self.folder / name).stat().st_size, 8e6)
            with h5py.File(self.folder / name) as file:
                self.assertEqual(file["nodes/id"].asstr()[:].tolist(), ids)


if __name__ == "__main__":
    main()

"""Files that are damaged, edited, or read back, and tables whose units have changed."""
import csv
import io
import json
import re

import h5py
import numpy as np

from program import SOURCE, ProgramTest, main
from reading import matrix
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


class CompactFiles(ProgramTest):
    def test_dense_features_take_four_bytes_and_still_read_as_sparse_rows(self):
        features = np.random.default_rng(0).standard_normal((3000, 300)).astype("f4")
        features[7], features[8, 5] = 0, 0
        ring = np.arange(3000)
        np.savez(self.folder / "g.npz", edge_index=[ring, np.roll(ring, 1)], x=features)
        self.ucmf("convert", "--input", "g.npz", "--output", "first.h5")
        self.ucmf("convert", "--input", "first.h5", "--output", "g.h5", ranks=3)
        self.assertLess((self.folder / "g.h5").stat().st_size, 1.1 * features.nbytes)
        with h5py.File(self.folder / "g.h5") as file:
            np.testing.assert_array_equal(matrix(file["features"], 300), features)
        self.assertEqual(*(self.json("inspect", "--input", name)["checksums"]
                           for name in ("g.h5", "g.npz")))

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


class ReadingBack(ProgramTest):
    ODD = ["#tag", "##two", "# spaced", "#", "%off", "#N/A", "NA", "null", "nan", "id", "v0",
           "source", "target", "3.0", "3", "007", "1e+05", "=1+1", "@me", "-x", 'say "hi"', "'tis",
           "a,b", "a;b", " padded ", "padded", "\u00a0wide", "two\nlines", "sep=;", "total"]

    def train(self, ids):
        self.write("graph.json", json.dumps({
            "nodes": [{"id": name} for name in ids],
            "links": [{"source": a, "target": b} for a, b in zip(ids, ids[1:])]}))
        self.ucmf("graph.json", "--dim", 4, "--epochs", 1, "--output", "r.h5")

    def matched(self, graph, *options):
        self.ucmf("export", "r.h5", "--output", "e.csv", "--overwrite", *options)
        summary = self.json(graph, "--init", "e.csv", "--epochs", 1)
        return [summary[f"{kind}_nodes"] for kind in ("matched", "new", "carried")]

    def scored(self, pairs):
        table = self.ucmf("score", "r.h5", "--pairs", self.write("pairs.txt", pairs)).stdout
        return [row[:2] for row in csv.reader(io.StringIO(table))][1:]

    def test_hashtags(self):
        self.ucmf(TRUST / "hash_edges.csv", "--dim", 4, "--epochs", 1, "--output", "r.h5")
        self.assertEqual(self.matched(TRUST / "hash_edges.csv"), [40, 0, 0])
        self.assertEqual(self.scored("#tag4 user2\n"), [["#tag4", "user2"]])
        pairs = self.scored("# pairs\n" + "user1 user2\n" * 300 + "#remark\n#tag4 user2\n")
        self.assertEqual(pairs[299:], [["user1", "user2"], ["#tag4", "user2"]])

    def test_vectors_under_odd_ids(self):
        ids = self.ODD + ["'=1+1", "carriage\rreturn"]
        self.train(ids)
        self.assertEqual(self.matched("graph.json", "--verbatim"), [len(ids), 0, 0])
        self.assertEqual(self.matched("graph.json"), [len(ids), 0, 0])
        self.write("e.csv", (self.folder / "e.csv").read_bytes().rpartition(b",")[0])
        self.refused("expected an id and 4 numbers", "graph.json", "--init", "e.csv")

    def test_tables_of_odd_ids(self):
        self.train(self.ODD[:-1] + ["5", "total"])
        self.ucmf("export", "r.h5", "--output", "e.csv")
        self.ucmf("convert", "--input", "graph.json", "--features", "e.csv", "--output", "g.h5")
        with h5py.File(self.folder / "g.h5") as graph, h5py.File(self.folder / "r.h5") as result:
            np.testing.assert_array_equal(graph["nodes/id"], result["nodes/id"])
            np.testing.assert_array_equal(graph["features/values"], np.ravel(result["embeddings"]))
        nearest = self.ucmf("similar", "r.h5", "--all", "--top", 1).stdout
        self.assertEqual(self.scored(nearest),
                         [row[:2] for row in csv.reader(io.StringIO(nearest))][1:])
        self.assertEqual(self.scored("source target\nnull 3\n"),
                         [["source", "target"], ["null", "3"]])


class Units(ProgramTest):
    TABLE = (TRUST / "units.csv").read_text()
    BARE = TABLE.replace("%", "").replace(" kg", "")
    GRAMS = TABLE.replace(" kg", "000 g")
    PREDICT = ("predict", "--model", "m.h5", "--output", "p.h5", "--overwrite")

    def graph(self, table):
        return ("--input", TRUST / "units_edges.txt", "--features", self.write("nodes.csv", table))

    def train(self, table, *options):
        self.ucmf(*self.graph(table), "--categorical-columns", "zip", *BRIEFLY, "--dim", 4,
                  *options, "--output", "m.h5")

    def test_a_changed_unit_is_refused(self):
        self.train(self.TABLE)
        self.assertNotIn("Warning", self.ucmf(*self.PREDICT, *self.graph(self.TABLE)).stderr)
        self.refused("'share' had the unit '%' and now has no unit", *self.PREDICT,
                     *self.graph(self.TABLE.replace("%", "")), ranks=2)
        grams = "'kg' had the unit 'kg' and now has the unit 'g'"
        self.refused(grams, *self.PREDICT, *self.graph(self.GRAMS))
        self.refused(grams, "--init", "m.h5", *self.graph(self.GRAMS))
        self.ucmf("convert", *self.graph(self.GRAMS), "--categorical-columns", "zip",
                  "--output", "grams.h5")
        self.refused(grams, *self.PREDICT, "--input", "grams.h5")
        self.ucmf(*self.PREDICT, "--features",  # These cells show no unit either way.
                  self.write("one.csv", "id,plan,zip,share,kg\n900,pro,A3,0,\n"))

    def test_bare_numbers_gain_no_unit_and_are_held_to_their_range(self):
        self.train(self.BARE)
        self.refused("'share' had no unit and now has the unit '%'", *self.PREDICT,
                     *self.graph(self.TABLE))
        grams = self.graph(self.GRAMS.replace("%", "").replace(" g", ""))
        warnings = self.ucmf(*self.PREDICT, *grams, ranks=2).stderr
        self.assertEqual(re.findall("Warning: (.*) lies far outside", warnings),
                         ["the column 'kg'"])

    def test_money_that_was_sometimes_bare_may_be_so(self):
        self.train(self.TABLE.replace("70 kg", "70").replace(" kg", " €"))
        self.ucmf(*self.PREDICT, *self.graph(self.TABLE.replace(" kg", "")))
        self.refused("had the unit '€' and now has the unit 'USD'", *self.PREDICT,
                     *self.graph(self.TABLE.replace(" kg", " USD")))


if __name__ == "__main__":
    main()

"""What export writes, loaded by the programs that it is meant for."""
import csv
import importlib
import importlib.util

import h5py
import numpy as np

from program import ProgramTest, main
from result_files import replace, write_result

UNSPACED_IDS = ["a,b", 'say"hi"', "it's", "007", "7", "ünï", "日本", "-5", "x;y", "#1"]
AWKWARD_IDS = UNSPACED_IDS + ["New York", " padded ", "tab\there"]


class ExportTest(ProgramTest):
    def result(self, **contents):
        self.path = write_result(self.folder / "r.h5", **contents)

    def stored(self, name):
        with h5py.File(self.path) as file:
            return file[name][:]

    def export(self, name, *options):
        self.ucmf("export", self.path, "--output", name, "--overwrite", *options)
        return self.folder / name

    def rows(self, *options):
        with open(self.export("e.csv", *options), newline="", encoding="utf-8") as file:
            return list(csv.reader(file))

    def library(self, name):
        if importlib.util.find_spec(name) is None:
            self.skipTest(f"{name} is not installed")
        return importlib.import_module(name)

    def test_numpy(self):
        self.result(ids=AWKWARD_IDS)
        np.testing.assert_array_equal(np.load(self.export("e.npy")), self.stored("embeddings"))
        ids = (self.folder / "e.ids.txt").read_text(encoding="utf-8").splitlines()
        self.assertEqual(ids, AWKWARD_IDS)

    def test_pandas(self):
        ids = AWKWARD_IDS + ["two\nlines"]
        self.result(ids=ids)
        table = self.library("pandas").read_csv(self.export("e.csv"), index_col="id")
        self.assertEqual(list(table.index), ids)
        np.testing.assert_array_equal(table.to_numpy(np.float32), self.stored("embeddings"))

    def test_gensim(self):
        self.result(ids=UNSPACED_IDS)
        keyed = self.library("gensim").models.KeyedVectors
        vectors = keyed.load_word2vec_format(str(self.export("e.txt")))
        self.assertEqual(vectors.index_to_key, UNSPACED_IDS)
        np.testing.assert_array_equal(vectors.vectors, self.stored("embeddings"))

    def test_rows_stay_with_their_ids_across_blocks(self):
        self.result(nodes=3000, dim=200)
        ids, embeddings = self.stored("nodes/id"), self.stored("embeddings")
        outcome = self.json("export", self.path, "--output", "e.npy", ranks=2)
        self.assertEqual(outcome, {"nodes": 3000, "output": "e.npy", "ids": "e.ids.txt"})
        np.testing.assert_array_equal(np.load(self.folder / "e.npy"), embeddings)
        np.testing.assert_array_equal(np.loadtxt(self.folder / "e.ids.txt"), ids)
        table = np.loadtxt(self.export("e.txt"), np.float32, skiprows=1)
        np.testing.assert_array_equal(table, np.column_stack([ids, embeddings]))

    def test_predictions(self):
        classes = ["a, b", 'the "c"', "d"]
        self.result(ids=AWKWARD_IDS, classes=classes,
                    without=("metrics", "history", "partition", "nodes/label"))
        header, *rows = self.rows("--predictions")
        self.assertEqual(header, ["id", "class", "probability"])
        self.assertEqual([(id_, name, np.float32(chance)) for id_, name, chance in rows],
                         [(id_, classes[chances.argmax()], chances.max())
                          for id_, chances in zip(AWKWARD_IDS, self.stored("probabilities"))])

    def test_known_labels_and_the_split_can_be_added(self):
        self.result(ids=list("vwxyz"), classes=["a", "b,c", "=d"])
        replace(self.path, "nodes/label", [-1, 1, 2, 0, 1])
        for content in "--predictions", "--probabilities":
            rows = self.rows(content, "--with-labels")
            self.assertEqual([row[:-2] for row in rows], self.rows(content))
            self.assertEqual([row[-2:] for row in rows],
                             [["label", "split"], ["", ""], ["b,c", "train"], ["'=d", "val"],
                              ["a", "test"], ["b,c", "test"]])

    def test_probabilities(self):
        self.result(ids=AWKWARD_IDS, classes=["a, b", "=c", "d"])
        header, *rows = self.rows("--probabilities")
        self.assertEqual(header, ["id", "a, b", "'=c", "d"])
        self.assertEqual([row[0] for row in rows], AWKWARD_IDS)
        np.testing.assert_array_equal(np.float32([row[1:] for row in rows]),
                                      self.stored("probabilities"))

    def test_communities(self):
        self.result(ids=["x", "y"])
        self.assertEqual(self.rows("--communities"), [["id", "community"], ["x", "1"], ["y", "0"]])

    def test_formulas_stay_text_unless_asked(self):
        ids = ["=1+1", "@me", "-2+3", "+x", "-7", "+1.5e3", "a=b"]
        self.result(ids=ids, classes=["=c"])
        self.assertEqual([row[:2] for row in self.rows("--predictions")[1:]],
                         [[id_, "'=c"] for id_ in ["'" + id_ for id_ in ids[:4]] + ids[4:]])
        self.assertEqual([row[0] for row in self.rows("--verbatim")[1:]], ids)
        self.assertIn("--verbatim", self.ucmf("export", self.path, "--output", "w.csv").stderr)

    def test_an_id_that_a_format_cannot_hold_is_named_and_nothing_is_left(self):
        self.result(ids=["fine", "New York", "two\nlines"])
        self.refused("cannot hold the id 'New York'", "export", "r.h5", "--output", "e.txt")
        self.refused(r"cannot hold the id 'two\x0alines'", "export", "r.h5", "--output", "e.npy",
                     ranks=2)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["r.h5"])

    def test_bad_input(self):
        self.result(without=("predictions", "probabilities", "communities"))
        self.refused("one result file", "export", "--output", "e.csv")
        self.refused(".npy, .csv or .txt", "export", "r.h5", "--output", "e.xlsx")
        self.refused("as .csv", "export", "r.h5", "--predictions", "--output", "e.npy")
        self.refused("without labels", "export", "r.h5", "--predictions", "--output", "e.csv")
        self.refused("--communities K", "export", "r.h5", "--communities", "--output", "e.csv")
        self.refused("without labels", "export", "r.h5", "--probabilities", "--output", "e.csv")
        self.refused("goes with", "export", "r.h5", "--with-labels", "--output", "e.csv")
        self.refused("of their own", "export", "r.h5", "--predictions", "--probabilities",
                     "--output", "e.csv")
        self.result(without=("nodes/label", "nodes/split"))
        self.refused("no known labels", "export", "r.h5", "--predictions", "--with-labels",
                     "--output", "e.csv")
        self.write("e.ids.txt", "mine")
        self.refused("e.ids.txt exists", "export", "r.h5", "--output", "e.npy")
        replace(self.path, "embeddings", np.zeros((5, 2)))
        self.refused("damaged at /embeddings", "export", "r.h5", "--output", "e.csv")


if __name__ == "__main__":
    main()

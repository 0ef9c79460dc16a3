"""The similar and score commands, against NumPy."""
import csv
import gzip
import io

import h5py
import numpy as np

from program import ProgramTest, main
from result_files import replace, write_result


class QueryTest(ProgramTest):
    def result(self, **contents):
        self.path = write_result(self.folder / "r.h5", **contents)
        with h5py.File(self.path) as file:
            self.ids = contents.get("ids") or [str(id_) for id_ in file["nodes/id"][:]]
            self.vectors = file["embeddings"][:].astype(float)

    def cosines(self):
        unit = self.vectors / np.linalg.norm(self.vectors, axis=1, keepdims=True)
        return unit @ unit.T

    def table(self, command, *options):
        header, *rows = csv.reader(io.StringIO(self.ucmf(command, self.path, *options).stdout))
        self.assertEqual(header, ["id", "neighbour", "similarity"] if command == "similar"
                         else ["source", "target", "score"])
        return rows

    def scores(self, pairs, *options):
        return self.table("score", "--pairs", self.write("pairs.txt", pairs), *options)

    def assert_nearest(self, rows, queries, top):
        """Near ties may swap, so each place is checked by its cosine."""
        cosines = self.cosines()
        np.fill_diagonal(cosines, -2)
        place = {id_: row for row, id_ in enumerate(self.ids)}
        asked, found = (np.array([place[row[column]] for row in rows]) for column in (0, 1))
        np.testing.assert_array_equal(asked, np.repeat(queries, top))
        self.assertTrue(all(len(set(some)) == top for some in found.reshape(-1, top)))
        best = -np.sort(-cosines[queries])[:, :top].ravel()
        np.testing.assert_allclose(cosines[asked, found], best, atol=2e-6)
        np.testing.assert_allclose([float(row[2]) for row in rows], best, atol=2e-6)

    def test_all_nodes_across_blocks_and_rounds_on_any_rank_count(self):
        self.result(nodes=2200, dim=130)
        rows = self.table("similar", "--all", "--top", 3)
        self.assert_nearest(rows, np.arange(2200), 3)
        outcome = self.json("similar", self.path, "--all", "--top", 3, "--output", "s.csv", ranks=3)
        self.assertEqual(outcome, {"rows": 6600, "unanswered": 0, "output": "s.csv"})
        self.assertEqual((self.folder / "s.csv").read_text().split()[1:],
                         [",".join(row) for row in rows])

    def test_an_approximate_search_finds_the_share_that_it_states(self):
        self.result(nodes=6000, dim=12, classes=[f"c{n}" for n in range(40)])
        exact = {(a, b) for a, b, _ in self.table("similar", "--all")}
        rows = self.table("similar", "--all", "--approximate")
        recall = len(exact & {(a, b) for a, b, _ in rows}) / len(exact)
        self.assertTrue(0.95 < recall < 1, recall)
        stated = self.json("similar", self.path, "--all", "--approximate", "--output", "s.csv",
                           ranks=3)["recall"]
        self.assertAlmostEqual(stated, recall, delta=0.01)
        self.assertEqual((self.folder / "s.csv").read_text().split()[1:],
                         [",".join(row) for row in rows])
        self.refused("--approximate is for --all", "similar", self.path, "--to", 0, "--approximate")

    def test_an_older_result_tells_the_sides_by_its_ids(self):
        self.result(ids=["left:1", "left:2", "right:1", "right:2"])
        for search in ("--to", "left:1"), ("--all",), ("--all", "--approximate"):
            self.assertEqual({row[1] for row in self.table("similar", *search, "--kind", "right")},
                             {"right:1", "right:2"})
        self.refused("no kind 'item'", "similar", self.path, "--all", "--kind", "item", ranks=2)

    def test_chosen_nodes_come_in_the_order_asked(self):
        self.result()
        asked = ("--to", 50, "--to", -20, "--to", "50.0")
        self.assert_nearest(self.table("similar", *asked), [7, 0, 7], 10)
        self.assert_nearest(self.table("similar", "--to", 0, "--top", 2**31 - 1), [2], 59)
        self.assertEqual(self.ucmf("similar", self.path, *asked[:2], ranks=3).stdout,
                         self.ucmf("similar", self.path, *asked[:2]).stdout)

    def test_ids_stay_text(self):
        self.result(ids=["007", "7", "a,b", "=1+1", "日本"])
        rows = self.table("similar", "--to", "007")
        self.assertEqual({row[0] for row in rows}, {"007"})
        self.assertEqual({row[1] for row in rows}, {"7", "a,b", "'=1+1", "日本"})
        self.assert_nearest(self.table("similar", "--to", "a,b", "--verbatim"), [2], 4)
        self.assertIn("--verbatim", self.ucmf("similar", self.path, "--all", ranks=2).stderr)
        rows = self.scores('source,target\n007,7\n"a,b",=1+1\n')
        self.assertEqual([row[:2] for row in rows], [["007", "7"], ["a,b", "'=1+1"]])
        self.assertAlmostEqual(float(rows[0][2]), self.cosines()[0, 1], places=5)

    def test_vectors_that_say_nothing(self):
        self.result(ids=["a", "zero", "b", "lone", "c"])
        self.vectors[1] = 0
        replace(self.path, "embeddings", self.vectors.astype(np.float32))
        replace(self.path, "nodes/blank", np.array([0, 0, 0, 1, 0], np.uint8))
        for id_ in "zero", "lone":
            self.refused(f"node '{id_}' says nothing", "similar", self.path, "--to", id_, ranks=2)
        self.assertEqual(sorted(row[0] + row[1] for row in self.table("similar", "--all")),
                         ["ab", "ac", "ba", "bc", "ca", "cb"])
        self.assertIn("2 nodes left out", self.ucmf("similar", self.path, "--all", ranks=2).stderr)
        self.assertEqual([row[2] == "" for row in self.scores("a b\na zero\nlone b\n")],
                         [False, True, True])
        self.assertIn("2 pairs with an empty score",
                      self.ucmf("score", self.path, "--pairs", "pairs.txt").stderr)

    def test_pairs_keep_their_order_repeats_and_loops(self):
        self.result(nodes=300, dim=3000)  # So wide that the pairs take two batches.
        pairs = np.vstack([[[5, 2], [2, 5], [5, 2], [9, 9]],
                           np.random.default_rng(0).integers(300, size=(3000, 2))])
        named = [[self.ids[source], self.ids[target]] for source, target in pairs]
        text = "# candidates\n" + "".join(f"{source}\t{target}\t-1\n" for source, target in named)
        rows = self.scores(gzip.compress(text.encode()))
        self.assertEqual([row[:2] for row in rows], named)
        np.testing.assert_allclose([float(row[2]) for row in rows],
                                   self.cosines()[pairs[:, 0], pairs[:, 1]], atol=5e-6)
        self.ucmf("score", self.path, "--pairs", "pairs.txt", "--output", "s.csv", ranks=2)
        self.assertEqual((self.folder / "s.csv").read_text().split()[1:],
                         [",".join(row) for row in rows])

    def test_layouts_of_pairs(self):
        self.result()
        expected = self.scores("10 20\n")
        self.assertEqual(expected[0][:2], ["10", "20"])
        self.assertEqual(self.scores("label,dst,src\n0,20,10\n"), expected)
        self.assertEqual(self.scores("user_id,item_id\n10,20\n"), expected)
        self.assertEqual(self.scores("20;1;10\n", "--source-column", 3, "--target-column", 1),
                         expected)

    def test_bare_ids_of_a_bipartite_graph_take_their_columns_side(self):
        self.result(ids=["left:1", "left:2", "right:1", "right:2"])
        for pairs in "1 1\n2 1\n", "left:1 right:1\nleft:2 right:1\n", "user,item\n1,1\n2,1\n":
            np.testing.assert_allclose([float(row[2]) for row in self.scores(pairs)],
                                       self.cosines()[[0, 1], 2], atol=2e-6)

    def test_bad_input(self):
        self.result()
        self.refused("either --to ID or --all", "similar", "r.h5")
        self.refused("either --to ID or --all", "similar", "r.h5", "--all", "--to", 0)
        self.refused("--top", "similar", "r.h5", "--all", "--top", 0)
        self.refused("--json needs --output", "similar", "r.h5", "--all", "--json")
        self.refused("missing.h5", "similar", "missing.h5", "--all", ranks=2)
        self.refused("no node '5'; its ids look like '-20'", "similar", "r.h5", "--to", 0,
                     "--to", 5, "--output", "s.csv", ranks=2)
        self.write("pairs.txt", "0 10\n10 15\n")
        self.refused("pair 2: r.h5 has no node '15'", "score", "r.h5", "--pairs", "pairs.txt",
                     "--output", "s.csv", ranks=2)
        self.refused("--pairs is required", "score", "r.h5")
        self.refused("missing.txt", "score", "r.h5", "--pairs", "missing.txt")
        self.refused("--header", "score", "r.h5", "--pairs", "pairs.txt", "--header", "yes")
        self.refused("--delimiter", "score", "r.h5", "--pairs", "pairs.txt", "--delimiter", "ab")
        self.refused("would replace an input", "score", "r.h5", "--pairs", "pairs.txt",
                     "--output", "pairs.txt", "--overwrite")
        self.vectors[59] = np.nan
        replace(self.path, "embeddings", self.vectors)
        self.refused("row 59 is not finite", "similar", "r.h5", "--to", 0, "--output", "s.csv",
                     ranks=2)
        self.assertFalse(list(self.folder.glob("s.csv*")))


if __name__ == "__main__":
    main()

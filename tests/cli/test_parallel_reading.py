"""Large edge lists and features are read by all ranks, into the graph that one rank reads."""
import gzip
import random
import re

import h5py
import numpy as np

from program import ProgramTest, main

ON_ALL_RANKS = ", by all ranks"
PROGRESS = re.compile(r"^reading  .* s\n", re.MULTILINE)  # Shown only if reading takes a second.


def pairs(count=120_000, nodes=30_000):
    """With repeats, both directions and loops."""
    draw = random.Random(1)
    listed = [(draw.randrange(nodes), draw.randrange(nodes) ** 2 // nodes) for _ in range(count)]
    return listed + listed[:50] + [(b, a) for a, b in listed[50:70]] + [(7, 7)]


def lines(pattern, rows):
    return "".join(pattern.format(*row) for row in rows)


def contents(path):
    found = {}
    with h5py.File(path) as graph:
        graph.visititems(
            lambda name, item: found.update({name: item[()]} if hasattr(item, "shape") else {}))
    return found


class ParallelReading(ProgramTest):
    def assert_read_alike(self, path, *options, shared=1):
        """`shared` counts the files that all ranks should read."""
        told = []
        for ranks in 1, 3:
            done = self.ucmf("convert", "--input", path, *options, "--output", f"{ranks}.h5",
                             "--overwrite", ranks=ranks)
            told.append(PROGRESS.sub("", done.stderr))
        self.assertEqual(told[1].count(ON_ALL_RANKS), shared, told[1])
        self.assertEqual(told[1].replace(ON_ALL_RANKS, ""), told[0])
        np.testing.assert_equal(contents(self.folder / "3.h5"), contents(self.folder / "1.h5"))

    def test_plain_spellings(self):
        edges = pairs()
        weighted = [(a, b, (a * b + at) % 5 / 2) for at, (a, b) in enumerate(edges)]
        texts = {
            "snap.txt": "# Nodes: many\n# FromNodeId\tToNodeId\n" + lines("{}\t{}\n", edges),
            "excel.csv": "\ufefftarget,source\r\n" + lines("{},{}\r\n", edges)[:-2],
            "far.txt": lines("{} {}\n", ((a * 10 ** 12 - 5, b * 10 ** 12 - 5) for a, b in edges)),
            "weights.txt": lines("{} {} {}\n", weighted),
            "alike.csv": "src,dst,weight\n" + lines("{},{},0\n", edges),
            "numbered.csv": ",a,b\n" + lines("{},{},{}\n", ((n, *e) for n, e in enumerate(edges))),
        }
        for name, text in texts.items():
            with self.subTest(name):
                self.assert_read_alike(self.write(name, text))

    def test_a_folder_of_parts_packed_or_not_and_some_empty(self):
        edges = pairs(300_000)
        (self.folder / "parts").mkdir()
        self.write("parts/_SUCCESS", "")
        for part, rows in enumerate((edges[:10], [], edges[10:200_000], edges[200_000:], [])):
            text = ("src,dst\n" + lines("{},{}\n", rows)).encode() if rows else b""
            self.write(f"parts/part-{part}.csv" + ".gz" * (part % 2),
                       gzip.compress(text) if part % 2 else text)
        self.assert_read_alike("parts")
        self.write("parts/part-9.csv", "id,label\n1,2\n")
        self.refused("not parts of one table", "convert", "--input", "parts", "--output", "no.h5",
                     ranks=3)

    def test_labels_and_features_join_the_edges_and_add_nodes(self):
        edges = self.write("edges.txt", lines("{} {}\n", pairs()))
        nodes = range(-20, 31_000, 3)
        table = "id,size,label\n" + lines("{},{},{}\n", ((n, n % 11, "ab"[n % 2]) for n in nodes))
        options = ("--features", self.write("nodes.csv", table), "--label-column", "label")
        self.assert_read_alike(edges, *options)
        summary = self.json("--input", edges, *options, "--max-cycles", 1, "--dim", 8,
                            "--context", "always", ranks=2)
        self.assertEqual(summary["nodes"], len(contents(self.folder / "1.h5")["nodes/id"]))
        self.write("nodes.csv", table + "other,1,a\n")
        self.assert_read_alike(edges, *options)

    def test_one_odd_row_is_read_as_one_rank_reads_it(self):
        rows = lines("{},{}\n", pairs()).splitlines(keepends=True)
        at = len(rows) // 2 + 1000  # Between the stretches that rank 0 samples.
        for odd, shared in ("5,name\n", 1), ("5,007\n", 1), ("5,7.0\n", 1), ("#5,6\n", 0):
            with self.subTest(odd):
                path = self.write("odd.csv", "".join(rows[:at]) + odd + "".join(rows[at:]))
                self.assert_read_alike(path, shared=shared)
        self.assert_read_alike(self.write("two.csv", "user,item\n" + "".join(rows)), shared=0)
        path = self.write("short.csv", "".join(rows[:at]) + "5\n" + "".join(rows[at:]))
        self.refused(f"line {at + 1}:", "convert", "--input", path, "--output", "no.h5", ranks=3)

    def test_only_the_first_lines_may_have_a_comment_that_could_be_a_row(self):
        rows = [f"{a},{b}\n" for a, b in np.array(pairs()[:120_000]) + 10_000]
        for at in 0, len(rows) // 3:  # The first line of a rank's share.
            with self.subTest(at):
                text = "".join(rows[:at]) + "#5000,60000\n" + "".join(rows[at + 1:])
                self.assert_read_alike(self.write("odd.csv", text), shared=int(at == 0))

    def test_a_metis_ring_is_no_edge_list(self):
        nodes = 100_000
        ring = (((node - 1) % nodes + 1, (node + 1) % nodes + 1) for node in range(nodes))
        path = self.write("ring.txt", f"{nodes} {nodes}\n" + lines("{} {}\n", ring))
        self.assert_read_alike(path, shared=0)

    def test_text_ids_and_a_first_row_that_may_be_a_header(self):
        rows = lines("n{} Né{}\n", pairs()) + lines("Né{} {}\n", pairs(500))
        self.assert_read_alike(self.write("named.txt", rows))
        self.assert_read_alike(self.write("headed.txt", "n99999 Né99999\n" + rows), shared=0)

    def node_rows(self, count=31_000):
        """An id, 20 numbers with some missing, a category, a constant, a leak and the class."""
        draw = np.random.default_rng(0)
        numbers = draw.standard_normal((count, 20)).round(5).astype(str)
        numbers[draw.random(numbers.shape) < 0.01] = ""
        numbers[::7, 3], numbers[:, 4] = "NA", draw.integers(-2, 3, count).astype(str)
        return [[f"n{node}", *numbers[node], "xyz"[node % 3], "1.5", str(1 + node % 2),
                 "ab"[node % 2]] for node in draw.permutation(count)[100:]]

    def node_table(self, rows, name="nodes.csv"):
        header = ["id", *(f"f{at}" for at in range(20)), "kind", "same", "leak", "label"]
        return self.write(name, "".join(",".join(row) + "\n" for row in [header, *rows]))

    def test_a_table_of_numbers_is_shared_with_its_medians_and_its_notes(self):
        edges = self.write("edges.csv", "source,target\n" + lines("n{},n{}\n", pairs()))
        rows = self.node_rows()
        self.assert_read_alike(edges, "--features", self.node_table(rows), shared=2)
        self.assertIn("the feature 'leak' equals the labels",
                      self.ucmf("inspect", "--input", edges, "--features", "nodes.csv").stdout)
        (self.folder / "parts").mkdir()
        for part in range(3):
            self.node_table(rows[part::3], f"parts/part-{part}.csv")
        self.assert_read_alike(edges, "--features", "parts", shared=2)

    def test_a_table_with_a_doubt_is_left_to_one_rank(self):
        edges = self.write("edges.csv", "source,target\n" + lines("n{},n{}\n", pairs()))
        rows = self.node_rows()
        worded = [*rows[:-9], [rows[-9][0], "?", *rows[-9][2:]], *rows[-8:]]
        for name, odd, shared in ("word", worded, 1), ("repeat", rows + rows[:1], 0), (
                "totals", rows + [["Total", *rows[0][1:]]], 0):
            with self.subTest(name):
                self.assert_read_alike(edges, "--features", self.node_table(odd), shared=shared)

    def test_an_array_is_shared_unless_its_rows_lie_apart(self):
        edges = self.write("edges.txt", "0 29999\n" + lines("{} {}\n", pairs()))
        values = np.random.default_rng(0).standard_normal((30_000, 20))
        values[5], values[:, 3] = 0, 0
        for stored, shared in (values, 2), (values.astype(">f2"), 2), (values.copy("F"), 1):
            np.save(self.folder / "x.npy", stored)
            self.assert_read_alike(edges, "--features", "x.npy", shared=shared)


if __name__ == "__main__":
    main()

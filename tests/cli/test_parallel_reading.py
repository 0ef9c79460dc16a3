"""Large edge lists are read by all ranks, into the graph that one rank reads."""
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
    def assert_read_alike(self, path, *options, in_parallel=True):
        told = []
        for ranks in 1, 3:
            done = self.ucmf("convert", "--input", path, *options, "--output", f"{ranks}.h5",
                             "--overwrite", ranks=ranks)
            told.append(PROGRESS.sub("", done.stderr))
        self.assertEqual(ON_ALL_RANKS in told[1], in_parallel, told[1])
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
        self.assert_read_alike(edges, *options, in_parallel=False)

    def test_one_odd_row_leaves_the_file_to_one_rank(self):
        rows = lines("{},{}\n", pairs()).splitlines(keepends=True)
        at = len(rows) // 2 + 1000  # Between the stretches that rank 0 samples.
        for odd in "5,name\n", "5,007\n", "#5,6\n":
            with self.subTest(odd):
                path = self.write("odd.csv", "".join(rows[:at]) + odd + "".join(rows[at:]))
                self.assert_read_alike(path, in_parallel=False)
        self.assert_read_alike(self.write("two.csv", "user,item\n" + "".join(rows)),
                               in_parallel=False)
        path = self.write("short.csv", "".join(rows[:at]) + "5\n" + "".join(rows[at:]))
        self.refused(f"line {at + 1}:", "convert", "--input", path, "--output", "no.h5", ranks=3)

    def test_only_the_first_lines_may_have_a_comment_that_could_be_a_row(self):
        rows = [f"{a},{b}\n" for a, b in np.array(pairs()[:120_000]) + 10_000]
        for at in 0, len(rows) // 3:  # The first line of a rank's share.
            with self.subTest(at):
                text = "".join(rows[:at]) + "#5000,60000\n" + "".join(rows[at + 1:])
                self.assert_read_alike(self.write("odd.csv", text), in_parallel=at == 0)

    def test_a_metis_ring_is_no_edge_list(self):
        nodes = 100_000
        ring = (((node - 1) % nodes + 1, (node + 1) % nodes + 1) for node in range(nodes))
        path = self.write("ring.txt", f"{nodes} {nodes}\n" + lines("{} {}\n", ring))
        self.assert_read_alike(path, in_parallel=False)


if __name__ == "__main__":
    main()

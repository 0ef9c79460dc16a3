"""inspect and convert, and the counts of published graphs."""
import gzip
import subprocess

from program import DATA, command, main, needs_data
from reading import ReadingTest

EDGES = "a b 2\nb c 1\nc a 1\nd e 1\n"
LABELS = "a red\nb red\nc \x1b[2J\nf red\n"

# Nodes, edges, features, non-zeros and classes.
PAPER = {
    ("planetoid/ind.cora", "npz/cora.npz"): (2708, 5278, 1433, 49216, 7),
    ("planetoid/ind.citeseer", "npz/citeseer.npz"): (3327, 4552, 3703, 105165, 6),
    ("planetoid/ind.pubmed", "npz/pubmed.npz"): (19717, 44324, 500, 988031, 3),
    ("lane/BlogCatalog.mat", "npz/blogcatalog.npz"): (5196, 171743, 8189, 369435, 6),
    ("lane/Flickr.mat", "npz/flickr.npz"): (7575, 239738, 12047, 182517, 9),
}

# Nodes, edges, features and classes.
SAMPLES = {
    "../large/dblp-venues.edges.gz --labels ../large/dblp-venues.labels.gz": (51264, 127968, 0, 60),
    "../large/com-dblp.csv.gz": (317080, 1049866, 0, 0),
    "linqs/cora.cites": (2708, 5278, 1433, 7),
    "snap/email-Eu-core.txt --labels snap/email-Eu-core-department-labels.txt":
        (1005, 16064, 0, 42),
    "snap/wiki-Vote.txt": (7115, 100762, 0, 0),
    "airports/usa-airports.edgelist --labels airports/labels-usa-airports.txt": (1190, 13599, 0, 4),
    "geomgcn/out1_graph_edges.txt --features geomgcn/out1_node_feature_label.txt":
        (183, 279, 1703, 5),
    "musae/ENGB_edges.csv --features musae/ENGB.json --labels musae/ENGB_target.csv "
    "--id-column new_id --label-column mature": (7126, 35324, 3170, 2),
    "metis/karate.graph": (34, 78, 0, 0),
    "metis/lesmis.graph": (77, 254, 0, 0),
    "metis/polblogs.graph": (1490, 16715, 0, 0),
    "metis/tiny_03.graph": (7, 11, 0, 0),
    "mtx/karate.mtx": (34, 78, 0, 0),
    "mtx/GD01_b.mtx": (18, 26, 0, 0),
    "mtx/Ragusa16.mtx": (24, 58, 0, 0),
    "konect/out.dolphins": (62, 159, 0, 0),
    "mat/wiki.mat": (2405, 11596, 4973, 17),
    "mat/blogcatalog_multilabel.mat": (10312, 333983, 0, 39),
    "npz/cora_gnnbench.npz": (2708, 5278, 1433, 7),
    "npz/chameleon_filtered.npz": (890, 8854, 2325, 5),
    "npz/dblp.npz": (17716, 52867, 1639, 4),
    "npz/amazon_cs.npz": (13752, 245861, 767, 10),
}


def pick(said, *names):
    return tuple(said[name] for name in names)


class Inspect(ReadingTest):
    def test_statistics(self):
        said = self.inspect(EDGES, labels=LABELS)
        self.assertEqual(pick(said, "nodes", "edges", "labelled", "isolated", "components",
                              "largest_component", "class_sizes"), (6, 4, 4, 1, 3, 3, [1, 3]))
        self.assertEqual(pick(said["degree"], "min", "max"), (0, 2))
        self.assertAlmostEqual(said["homophily"], 1 / 3)

    def test_text_is_printed_once_and_without_control_characters(self):
        shown = self.ucmf("inspect", *self.arguments(EDGES, labels=LABELS), ranks=2).stdout
        self.assertEqual(shown.count("2 nodes without a label"), 1)
        self.assertIn("\\x1b[2J", shown)
        self.assertNotIn("\x1b", shown)

    def test_a_pipe_is_read(self):
        done = subprocess.run(command("inspect", "--input", "/dev/stdin"), input=EDGES, text=True,
                              capture_output=True, check=True)
        self.assertIn("4 with a direction", done.stdout)

    def test_a_converted_graph_is_the_same_graph(self):
        files = dict(labels=LABELS, features="a 1 2\ne 0 -3\n", split="a train\nb test\n")
        sums = self.inspect(EDGES, **files)["checksums"]
        self.read(EDGES, ranks=2, **files)
        native = self.folder / "graph.h5"
        self.ucmf("convert", "--input", native, "--output", "copy.h5", ranks=3)
        for copy in (self.folder / "copy.h5", gzip.compress(native.read_bytes())):
            self.assertEqual(self.inspect(copy)["checksums"], sums)
        relabelled = self.inspect(native, labels="a x\nb y\n")["checksums"]
        self.assertEqual([part for part in sums if sums[part] != relabelled[part]], ["labels"])
        unweighted = self.read(native.read_bytes(), "--ignore-weights")
        self.assertEqual(set(unweighted.edges.values()), {1})

    def test_convert_spares_its_inputs(self):
        self.refused("would replace an input", "convert", *self.arguments(EDGES, labels=LABELS),
                     "--output", "labels", "--overwrite")

    @needs_data
    def test_the_papers_graphs(self):
        for paths, counts in PAPER.items():
            original, copy = (self.inspect(DATA / path) for path in paths)
            for said in (original, copy):
                self.assertEqual(pick(said, "nodes", "edges", "features", "feature_nonzeros",
                                      "classes"), counts, paths)
            self.assertEqual(original["checksums"]["edges"], copy["checksums"]["edges"])
            self.assertEqual(original["homophily"], copy["homophily"])

    @needs_data
    def test_published_files_are_read_and_train(self):
        for line, counts in SAMPLES.items():
            words = ["--input"] + [DATA / "samples" / word if "/" in word else word
                                   for word in line.split()]
            with self.subTest(line):
                said = self.json("inspect", *words)
                self.assertEqual(pick(said, "nodes", "edges", "features", "classes"), counts)
                if "large" not in line:
                    self.ucmf("train", *words, "--max-cycles", 1, "--dim", 16)


main()

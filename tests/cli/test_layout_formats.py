"""Compression, folders, standard input, the exports of graph tools, and the limits on all these."""
import bz2
import gzip
import json
import lzma
import subprocess

import networkx as nx
import numpy as np

from program import command, main
from reading import ReadingTest

PATH = b"0 1\n1 2\n"
GRAPHML = '<graphml><graph>{}<edge source="a" target="b"/></graph></graphml>'


def zstd(content, *flags):
    return subprocess.run(["zstd", "-c", *flags], input=content, capture_output=True,
                          check=True).stdout


PACKERS = dict(gzip=gzip.compress, xz=lambda content: lzma.compress(content, preset=1),
               bzip2=bz2.compress, zstd=zstd)


class Bytes(ReadingTest):
    def test_compression(self):
        long = b"".join(b"%d %d\n" % (node, node + 1) for node in range(100_000))
        for name, pack in PACKERS.items():
            self.assertEqual(self.inspect(pack(long) + pack(b"7 9\n"))["edges"], 100_001, name)
            self.refuses(f"its {name} data is truncated", pack(PATH * 99)[:-3])
            self.refuses("compressed twice", gzip.compress(pack(PATH)))

    def test_damage_is_never_read_as_a_smaller_graph(self):
        stored = gzip.compress(PATH, compresslevel=0)
        self.refuses("its gzip data is damaged", stored.replace(PATH, PATH.replace(b"1", b"7")))
        for name in "xz", "bzip2", "zstd":
            stream = PACKERS[name](PATH)
            self.refuses(f"its {name} data is damaged", stream + b"X" + stream[1:])

    def test_padding_and_long_windows(self):
        padded = b"\0\0\0".join(pack(b"%d 9\n" % at) for at, pack in enumerate(PACKERS.values()))
        self.assertEqual(self.inspect(padded)["edges"], len(PACKERS))
        self.assertEqual(self.inspect(zstd(PATH, "--long=31"))["edges"], 2)

    def test_limits_name_the_file(self):
        self.refuses("input: line 1: it is longer than the limit of 64 MiB",
                     gzip.compress(b"1 " * (1 << 20)) * 500)
        self.refuses("input: it expands beyond the limit", zstd(PATH * (1 << 20)) * 500)
        self.refuses("features: it implies 99000001 features", PATH,
                     features='{"0": [1], "1": [99000000]}')

    def test_standard_input(self):
        done = subprocess.run(command("inspect", "-", "--json"), input=gzip.compress(PATH),
                              capture_output=True, check=True, timeout=60)
        self.assertEqual(json.loads(done.stdout)["edges"], 2)
        self.refused("only one file", "inspect", "-", "--labels", "-")


class Folders(ReadingTest):
    def files(self, folder, contents):
        for name, content in contents.items():
            (self.folder / folder / name).parent.mkdir(parents=True, exist_ok=True)
            self.write(f"{folder}/{name}", content)
        return self.folder / folder

    def test_part_files(self):
        edges = self.files("edges", {"day=1/part-0.csv": "from,to\n0,1", "part-2.csv": "from,to\n",
                                     "day=2/part-1.csv.gz": gzip.compress(b"from,to\r\n1,2\r\n"),
                                     "part-3.csv": "", "_SUCCESS": "", ".part-0.csv.crc": b"\0"})
        labels = self.files("classes", {"000_0": "0,a\n", "001_0": "2,b\n"})
        graph = self.read(edges, labels=labels)
        self.assertEqual((list(graph.edges), graph.labels), ([(0, 1), (1, 2)], {0: "a", 2: "b"}))
        self.refused("would replace an input", "convert", edges, "--overwrite",
                     "--output", edges / "part-2.csv")
        self.write("edges/part-4.csv", "from,to\n2,3\n4,\n")
        self.refuses("edges: part-4.csv: line 3: expected an id", edges)

    def test_other_files_are_no_parts(self):
        for at, contents in enumerate(({"edges.txt": PATH, "labels.txt": "0 1\n"},
                                       {"p0": "from,to\n0,1\n", "p1": "to,from\n1,2\n"})):
            self.refuses("not parts of one table", self.files(f"mixed{at}", contents))

    def test_ogb(self):
        ogb = self.files("ogb", {
            "raw/edge.csv": "0,1\n1,2\n", "raw/num-node-list.csv": "4\n",
            "raw/node-label.csv": "1.0\nnan\n0.0\n1.0\n", "split/a/train.csv": "0\n",
            "split/a/test.csv": "2\n", "split/b/train.csv": "3\n", "split/b/valid.csv": "0\n"})
        graph = self.read(ogb)
        self.assertEqual((graph.ids, graph.labels, graph.splits),
                         ([0, 1, 2, 3], {0: "1", 2: "0", 3: "1"},
                          [{0: "train", 2: "test"}, {3: "train", 0: "val"}]))
        self.assertEqual(self.read(ogb, split=ogb / "split/b").splits, graph.splits[1:])
        self.write("ogb/raw/node-label.csv", "0,1\n1,1\n1,0\n0,1\n")
        self.assertEqual(self.read(ogb).labels[1], "0+1")
        self.write("ogb/raw/num-edge-list.csv", "3\n")
        self.refuses("promises 3", ogb)
        self.write("ogb/raw/num-node-list.csv", "2\n2\n")
        self.refuses("several graphs", ogb)

    def test_graphsaint_json_and_dgl_arrays(self):
        np.savez(self.folder / "dgl.npz", src=[0, 1], dst=[1, 2], feat=np.eye(4))
        graph = self.read(self.folder / "dgl.npz", labels='{"0": [1, 1], "3": [0, 1]}',
                          split='{"tr": [0], "va": [], "te": [3]}')
        self.assertEqual((graph.ids, list(graph.edges), graph.labels, graph.splits),
                         ([0, 1, 2, 3], [(0, 1), (1, 2)], {0: "0+1", 3: "1"},
                          [{0: "train", 3: "test"}]))


class Exports(ReadingTest):
    def test_what_networkx_writes(self):
        graph = nx.DiGraph()
        graph.add_node("Zoë & co", club="x", age="30", land="FR")
        graph.add_node("b", club="y", land="DE")
        graph.add_node("alone", club="unknown", age="50", land="FR")
        graph.add_edge("b", "Zoë & co", weight=2.5)
        graph.add_edge("Zoë & co", "c")
        for write in (nx.write_graphml, nx.write_gml, nx.write_pajek,
                      lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph)))):
            write(graph, self.folder / "exported")
            found = self.read(self.folder / "exported", "--label-column", "club")
            self.assertEqual(vars(found), dict(
                ids=["Zoë & co", "b", "alone", "c"],
                edges={("Zoë & co", "b"): 2.5, ("Zoë & co", "c"): 1},
                features={"Zoë & co": [30, 0, 0, 1, 0], "b": [30, 1, 1, 0, 0],
                          "alone": [50, 0, 0, 1, 0], "c": [30, 1, 0, 0, 1]},
                labels={"Zoë & co": "x", "b": "y"}, splits=[]), write)

    def test_other_dialects(self):
        for content in ('{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links":'
                        '[{"source": 0, "target": 1, "value": 1}, {"source": 1, "target": 2}]}',
                        '% c\n*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcslist\n2 1 3\n',
                        '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n',
                        '<graphml><graph><node id="a"><graph><node id="b"/>'
                        '<edge source="b" target="c"/></graph></node><edge source="a" target="b"/>'
                        '</graph></graphml>'):
            self.assertEqual(self.read(content).edges, {("a", "b"): 1, ("b", "c"): 1}, content)

    def test_xml_loads_no_entity(self):
        self.write("other", "c")
        self.refuses("XML entities", '<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY e SYSTEM '
                     '"other">]>' + GRAPHML.format('<node id="&e;"/>'))

    def test_bad_exports(self):
        self.refuses("line 1: its XML is damaged", GRAPHML.format("")[:-9])
        self.refuses("two nodes have the id 'a'", GRAPHML.format('<node id="a"/>' * 2))
        self.refuses("'club' is not among", GRAPHML.format(""), "--label-column", "club")
        self.refuses("never closed", "graph [ node [ id 0 ]")
        self.refuses("not declared", "graph [ node [ id 0 ] edge [ source 0 target 1 ] ]")
        self.refuses("nests deeper", "graph [ " * 99)
        self.refuses("nests deeper", '{"a": ' + "[" * 99)
        self.refuses("line 3: expected a vertex from 1 to 2", "*Vertices 2\n*Edges\n1 3\n")
        self.refuses("declares a size", "*Vertices 2000000000\n")


main()

"""Formats that are known by their own marks, and what real writers put in files."""
import gzip
import shutil

import h5py
import numpy as np

from program import SOURCE, main
from reading import ReadingTest

CASES = SOURCE / "tests/cli/cases/reading"
PATH = {("a", "b"): 1, ("b", "c"): 1}


class Texts(ReadingTest):
    def test_ntriples(self):
        graph = self.read('<a\\u00e9> <p> _:b. # note\n_:b <q> <c> <graph> .\n<aé> <p> <c> .\n'
                          '<d> <name> "x \\" <y> ."@en-GB .\n<c> <age> "7"^^<int> .\n')
        self.assertEqual(graph.ids, ["<aé>", "<c>", "<d>", "_:b"])
        self.assertEqual(len(graph.edges), 3)
        self.refuses("line 2: expected N-Triples", "<a> <p> <b> .\n<b> <p> <c> ;\n")
        self.refuses("it is Turtle", "# c\n@prefix x: <http://example.org/> .\nx:a x:p x:b .\n")

    def test_sif_needs_no_ending_and_keeps_spaces_between_tabs(self):
        self.assertEqual(self.inspect((CASES / "ends/targets.sif").read_text())["edges"], 26)
        graph = self.read(self.write("g.sif", "node a\tpp\tnode b\tc\nlone one\n"))
        self.assertEqual(graph.ids, ["c", "lone one", "node a", "node b"])
        self.refuses("line 2: expected SIF", self.write("g.sif", "a pp b\nb c\n"))

    def test_rare_formats_are_refused_whatever_their_ending(self):
        for name, file in dict(GDF="ring.gdf", TGF="ring.tgf", LGL="ring.lgl",
                               UCINET="nodelist.dl").items():
            self.refuses(name, (CASES / "ends" / file).read_text().replace("\n", "\r\n"))
        self.refuses("DOT", "digraph G {\na -> b\n}\n")

    def test_matrices(self):
        for text in (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "name;c;a;b\na;;;1\nb;1;1;\nc;;;1\n",
                     '"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n',
                     "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
                     ",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n"):
            with self.subTest(text):
                self.assertEqual(self.read(text).edges, PATH)
        self.assertEqual(self.read("0,1,0\n1,0,1\n0,1,0\n").edges, {(0, 1): 1, (1, 2): 1})
        for corner in "", "id":
            self.assertEqual(self.read(corner + ",1,2,3\n1,0,2,0\n2,2,0,5\n3,0,5,0\n").edges,
                             {(1, 2): 2, (2, 3): 5})
        self.assertEqual(self.read(",x,y,z\np,1,0,0\nq,0,0,1\nr,0,0,1\ns,0,0,0\n").edges,
                         {("left:p", "right:x"): 1, ("left:q", "right:z"): 1,
                          ("left:r", "right:z"): 1})
        pivot = self.read("userId,1,2,3,4\n11,,4,,\n12,5,,,1\n14,,,2,\n")
        self.assertEqual((len(pivot.ids), pivot.edges["left:12", "right:1"]), (7, 5))
        incidence = (CASES / "ends/incidence.csv").read_text()
        self.refuses("looks like a matrix", incidence.replace("\n", ",x\n"))

    def test_numbered_triples_must_be_whole(self):
        self.refuses("promises 3", self.write("train2id.txt", "3\n0 1 0\n1 2 1\n"))

    def test_double_colons_but_not_in_addresses(self):
        graph = self.read("1::1::5::978300760\n2::1::3::978300761\n")
        self.assertEqual(graph.edges, {("left:1", "right:1"): 5, ("left:2", "right:1"): 3})
        self.assertEqual(self.read("2001::1,2001::2\n2001::2,2001::f\n").ids,
                         ["2001::1", "2001::2", "2001::f"])

    def test_kinds_of_the_ends(self):
        edges = ":START_ID(Maker),:END_ID(Part)\n1,1\n1,2\n"
        graph = self.read(edges, features="size:float,key:ID(Part)\n2.5,2\n1.5,1\n")
        self.assertEqual(graph.features, {"Part:1": [1.5], "Part:2": [2.5]})
        self.assertEqual(self.read(edges.replace("\n1,", "\n7,")).ids, [1, 2, 7])
        typed = "source,source_type,target,target_type\n1,man,1,dog\n2,man,1,dog\n"
        self.refuses("say --kind-columns 2,4, or --kind-columns none", typed)
        self.ucmf("inspect", "input", "--kind-columns", "2,4", "--write-schema", "s.json")
        self.assertEqual(self.json("inspect", "--schema", "s.json")["checksums"],
                         self.inspect(typed, "--kind-columns", "2,4")["checksums"])

    def test_a_backslash_escapes_a_quote_unless_it_ends_a_path(self):
        self.assertEqual(self.read('src,dst\n"C:\\","D:\\"\n"5\\", x","say \\"a\\""\n').edges,
                         {("C:\\", "D:\\"): 1, ('5", x', 'say "a"'): 1})
        self.assertEqual(self.read('src,dst\n"12\\"",a\n').ids, ['12"', "a"])
        self.assertEqual(self.read("0 1 {'name': \"O'Brien\"}\n").edges, {(0, 1): 1})

    def test_gexf(self):
        graph = """<gexf><graph defaultedgetype="directed"><attributes class="node">
            <attribute id="0" title="tags" type="liststring"><default>x</default></attribute>
            </attributes><nodes><node id="a"><attvalues><attvalue for="0" value="[x, y]"/>
            </attvalues><nodes><node id="b"/></nodes></node></nodes><edges>
            <edge source="a" target="b" weight="0x1.8p+1" kind="k"/>
            <edge source="c" target="b" kind="m"/></edges></graph></gexf>"""
        read = self.read(graph, "--label-column", "tags", "--multi-label")
        self.assertEqual((read.edges, read.labels),
                         ({("a", "b"): 3, ("b", "c"): 1}, {"a": "x+y", "b": "x"}))
        self.assertEqual(self.inspect(graph)["relation_names"], ["k", "m"])
        self.refuses("XML entities",
                     '<?xml version="1.0"?><!DOCTYPE gexf [<!ENTITY x "y">]>' + graph)

    def test_ids_are_the_column_that_the_edges_use(self):
        graph = self.read("0 1\n1 2\n",
                          features="id,size,new_id\n901,1.5,2\n902,2.5,0\n903,3.5,1\n")
        self.assertEqual((graph.ids, graph.features[2][-1]), ([0, 1, 2], 1.5))


class Containers(ReadingTest):
    def test_h5ad_opens_no_other_file(self):
        cells = shutil.copy(CASES / "more-formats/ring.h5ad", self.folder / "cells.h5ad")
        with h5py.File(cells) as file, h5py.File(self.folder / "other.h5", "w") as other:
            values = other["X"] = file["X"][:]
        graph = self.read(gzip.compress(cells.read_bytes()), "--label-column", "cell_type")
        np.testing.assert_array_equal([graph.features[cell] for cell in graph.ids], values)
        values.tofile(self.folder / "raw")
        with h5py.File(cells, "r+") as file:
            del file["X"]
            file["X"] = h5py.ExternalLink(str(self.folder / "other.h5"), "X")
        self.refuses("damaged at /X", cells)
        with h5py.File(cells, "r+") as file:
            del file["X"]
            file.create_dataset("X", values.shape, "f4",
                                external=[(str(self.folder / "raw"), 0, values.nbytes)])
        self.refuses("other files, which are never opened", cells)

    def parts(self, files):
        for name, content in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            self.write(name, content)
        return self.folder / "table"

    def test_folders_give_columns_and_may_be_links(self):
        table = self.parts({"table/year=2020/src=a/part-0.csv": "dst\nb\n",
                            "elsewhere/src=b%2Fx/part-0.csv": "dst\nc\n"})
        (table / "year=2021").symlink_to(self.folder / "elsewhere")
        (table / "year=2020/again").symlink_to(table)
        self.assertEqual(self.read(table).edges, {("a", "b"): 1, ("b/x", "c"): 1})

    def test_a_folders_column_is_not_lost_for_want_of_a_header(self):
        self.refuses("no header", self.parts({"table/src=1/part-0.csv": "2,5\n3,7\n"}))

    def test_a_delta_table_is_its_live_parts(self):
        log = "table/_delta_log/{:020}.json"
        table = self.parts({
            **{f"table/part-{at}.csv": f"src,dst\n{edge}\n"
               for at, edge in enumerate(("a,b", "x,y", "b,c"))},
            log.format(0): '{"add": {"path": "part-0.csv"}}\n{"add": {"path": "part-1.csv"}}\n',
            log.format(1): '{"remove": {"path": "part-1.csv"}}\n{"add": {"path": "part-2.csv"}}\n'})
        self.assertEqual(self.read(table).edges, PATH)
        self.write(log.format(2), '{"add": {"path": "../outside.csv"}}')
        self.refuses("Delta table that lacks some of its files", table)

    def test_ogb_has_weights(self):
        table = self.parts({"table/raw/edge.csv": "0,1\n1,2\n",
                            "table/raw/num-node-list.csv": "3\n",
                            "table/raw/edge_weight.csv": "2\n0.5\n"})
        self.assertEqual(self.read(table).edges, {(0, 1): 2, (1, 2): 0.5})


if __name__ == "__main__":
    main()

"""Ids, weights, labels, features and splits from text files."""
import gzip

import h5py
import numpy as np

from program import main
from reading import ReadingTest

PATH = "0 1\n1 2\n"
MARKET = "%%MatrixMarket matrix "


class Edges(ReadingTest):
    def test_ids_are_the_users(self):
        self.assertEqual(self.read("9223372036854775807 -5\n10 9\n").ids, [-5, 9, 10, 2**63 - 1])
        self.assertEqual(self.read("1 2\n007 7\n").ids, ["007", "1", "2", "7"])
        self.assertEqual(self.read("1 2\n1 18446744073709551617\n").ids[1], "18446744073709551617")
        self.assertEqual(self.read("1.0 1.10\n1.1 1.0\n").ids, ["1.0", "1.1", "1.10"])
        self.assertEqual(self.read("1e+05 3\n3 100000\n").ids, [3, 100000])
        self.assertEqual(self.read("NA,ZA\nZA,BW\n").ids, ["BW", "NA", "ZA"])
        self.assertEqual(self.read("node1 node2\nnode3 node4\n").ids[0], "node1")
        self.assertEqual(self.read("# tags\n#a #b\n#b #c\n", labels="#a x\n#c y\n").labels,
                         {"#a": "x", "#c": "y"})

    def test_direction_repeats_and_loops_are_resolved_and_reported(self):
        listed = "5 2 1\n2 5 3\n5 2 2\n4 4 1\n2 7 1\n7 9 0\n"
        graph = self.read(listed)
        self.assertEqual((graph.ids, graph.edges), ([2, 4, 5, 7, 9], {(2, 5): 3, (2, 7): 1}))
        said = self.inspect(listed)
        self.assertEqual([said[count] for count in ("listed_edges", "self_loops", "duplicate_edges",
                                                    "reverse_edges", "zero_weight_edges")],
                         [6, 1, 1, 1, 1])

    def test_weights(self):
        for weighted in ("a b {'weight': 2.5, 'k': 1}\nb c {}\n", "a b 2,5\nb c 1,0\n",
                         "a b {'weight': np.float64(2.5)}\nb c {}\n",
                         "time,weight,to,from\n5,2.5,a,b\n6,1,b,c\n",
                         "a\tb\t2.5\t1200000000\nb\tc\t1\t1200000009\n"):
            self.assertEqual(self.read(weighted).edges, {("a", "b"): 2.5, ("b", "c"): 1}, weighted)
            self.assertFalse(self.inspect(weighted, "--ignore-weights")["weighted"])
        for plain in ("1 2 1200000000\n2 3 1300000000\n", "1 2 1999\n2 3 2004\n", "1 2 4\n2 3 4\n",
                      "1,2,2024-01-05\n2,3,2024-02-06\n", "src,dst,ts\n1,2,1\n2,3,2\n",
                      "1 2 0\n2 3 1600000000\n3 4 1600000001\n",
                      "".join(f"{at % 7} {at + 9} {50 * at + 1}\n" for at in range(40))):
            self.assertFalse(self.inspect(plain)["weighted"], plain)
        self.assertTrue(self.inspect("1 2 1999\n2 3 2004\n", "--weight-column", "3")["weighted"])
        self.assertEqual(self.inspect("1,2,-1\n2,3,1\n", "--ignore-weights")["edges"], 2)

    def test_networkx_ids_with_spaces_or_commas_need_tabs(self):
        for content in ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "Ann Lee E1 {}\nBo Li E1 {}\n",
                        "a b {}\nb c {}\nAnn Lee c {'weight': 2}\n"):
            self.refuses("two ids before NetworkX's attributes", content)
        self.assertEqual(self.read("(0, 0)\tAnn Lee\t{}\n(0, 1)\tAnn Lee\t{'k': 1, 'j': 2}\n").ids,
                         ["(0, 0)", "(0, 1)", "Ann Lee"])

    def test_a_relation_between_the_ends_is_no_node(self):
        rows = "a,likes,b\nb,likes,c\n"
        for header in ":START_ID,role,:END_ID\n", "head,relation,tail\n":
            self.assertEqual(self.read(header + rows).edges, {("a", "b"): 1, ("b", "c"): 1})
        self.refuses("--target-column", "n.id,type(r),m.id\n1,KNOWS,2\n2,KNOWS,3\n3,LIKES,4\n")
        self.assertEqual(self.inspect("user,item,bought\n2,pen,1\n1,ink,2\n")["nodes"], 4)
        self.assertEqual(self.read("time,from,to,subject\n1,a,b,hi\n2,b,c,re\n").ids, list("abc"))
        self.refuses("transposed", "0 1 2 3 4\n1 2 3 4 0\n")

    def test_the_sides_of_a_bipartite_konect_file_stay_apart(self):
        self.assertEqual(list(self.read("% bip unweighted\n1 1\n2 1\n").edges),
                         [("left:1", "right:1"), ("left:2", "right:1")])

    def test_metis_and_matrix_market(self):
        path = {(1, 2): 1, (2, 3): 1}
        for content in ("% c\n4 2\n2\n1 3\n2\n\n", "4 2 010 2\n9 9 2\n9 9 1 3\n9 9 2\n9 9\n",
                        MARKET + "coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n",
                        MARKET + "array real symmetric\n4 4\n" + "\n".join("0100010000")):
            graph = self.read(gzip.compress(content.encode()))
            self.assertEqual((graph.ids, graph.edges), ([1, 2, 3, 4], path), content)
        self.assertEqual(self.inspect("3 3\n2 3\n1 3\n1 2\n")["format"], "metis")
        self.assertEqual(self.inspect("3 3\n1 2\n2 3\n3 1\n")["format"], "edges")

    def test_bad_graphs(self):
        self.refuses("no-such-file: cannot open it", self.folder / "no-such-file", ranks=2)
        self.refuses("it is a folder", self.folder)
        self.refuses("the file is empty", "")
        self.refuses("only comments", "# nothing\n")
        self.refuses("no edges other than self loops", "1 1\n")
        self.refuses("gzip data is truncated", gzip.compress(PATH.encode() * 99)[:-9])
        self.refuses("input: line 3: expected 2 fields", "1 2\n2 3\n4\n5 6\n", ranks=3)
        self.refuses("line 1: a quote is never closed", '"a,b\nb,c\n')
        self.refuses("it is XML", '<?xml version="1.0"?>\n<rdf/>\n')
        self.refuses("looks like a matrix", "0,1,0,0,1\n" * 6)
        self.refuses("--format must be one of", PATH, "--format", "dot")
        self.refuses("promises 3 edges", "3 3\n2 3\n1 3\n", "--format", "metis")
        self.refuses("ends after 1 of its 2", MARKET + "coordinate pattern general\n2 2 2\n1 2\n")
        self.refuses("must be square", MARKET + "coordinate pattern general\n2 3 1\n1 2\n")

    def test_limits(self):
        sizes = MARKET + "coordinate pattern general\n{0} {0} {1}\n1 2\n"
        self.refuses("declares 1000000000000 entries", sizes.format(9, 10**12))
        self.refuses("declares a size of 2000000000", sizes.format(2 * 10**9, 1))
        self.refuses("declares a size of 2000000000", "2000000000 1\n2\n1\n", "--format", "metis")
        self.refuses("limit of 64 MiB", gzip.compress(b"1 2\n" + b"x" * (65 << 20), 1))
        self.refuses("limit of 4096 bytes", "a " + "b" * 5000)
        self.refuses("a list in the wrong place", PATH, features='{"0": ' + "[" * 10**5)


class Nodes(ReadingTest):
    def test_rows_join_by_id_and_nodes_without_edges_are_kept(self):
        files = dict(features="9,1,2\n1,3,4\n", labels="1,b\n5,a\n1,b\n0,NA\n")
        graph = self.read(PATH, ranks=3, **files)
        self.assertEqual((graph.ids, graph.features, graph.labels),
                         ([0, 1, 2, 5, 9], {1: [3, 4], 9: [1, 2]}, {1: "b", 5: "a"}))
        said = self.inspect(PATH, **files)
        self.assertEqual([said[count] for count in ("added_nodes", "with_features", "labelled")],
                         [2, 2, 2])

    def test_a_header_in_unknown_words_names_no_node(self):
        graph = self.read("a b\nb c\n", labels="who,team\na,x\nb,y\nc,x\n")
        self.assertEqual(graph.ids, ["a", "b", "c"])

    def test_feature_formats(self):
        expected = {0: [1, 0, 1], 2: [0, 1, 0]}
        for content in ("0 1 0 1\n2 0 1 0\n", "node\tfeature\n2\t0,1,0\n0\t1,0,1\n",
                        ",0,1,2\n0,True,False,True\n2,False,True,False\n",
                        'id,vector\n0,"[1, 0, 1]"\n2,"[0, 1, 0]"\n',
                        "node_id\tfeature(feature_amount:2)\n0\t0,2\n2\t1\n",
                        '{"2": [1], "0": [2, 0, 2]}', "0 1:1 3:1\n0\n0 2:1 # last\n",
                        "2 1:1\n0 0:1 2:1\n",
                        MARKET + "coordinate pattern general\n3 3 3\n1 1\n1 3\n3 2\n"):
            self.assertEqual(self.read(PATH, features=content).features, expected, content)
        self.assertEqual(self.read(PATH, "--id-column", "none",
                                   features="1,0,1\n0,0,0\n0,1,0\n").features, expected)

    def test_classes_beside_the_features_are_never_a_feature(self):
        table = self.write("nodes.csv", "id,grade,size\n0,1,5\n1,2,6\n")
        for graph in (self.read(PATH, "--label-column", "grade", features=table, labels=table),
                      self.read(PATH, features="id,size,label\n0,5,1\n1,6,2\n"),
                      self.read(PATH, features="id,size,label\n0,5,7\n1,6,7\n",
                                labels="0 1\n1 2\n")):
            self.assertEqual((graph.features, graph.labels), ({0: [5], 1: [6]}, {0: "1", 1: "2"}))
        self.write("web.content.gz", gzip.compress(b"0\t5\t1\n1\t6\t2\n"))
        self.assertEqual(self.read(self.write("web.cites", PATH)), graph)

    def test_the_labels_column_is_refused_among_the_features(self):
        labels = "id,fraud\n0,0\n1,1\n"
        files = dict(features="id,Fraud,size\n0,0,5\n1,1,6\n", labels=labels)
        self.refuses("--label-column 'fraud' leaves it out", PATH, **files)
        self.assertEqual(self.read(PATH, "--label-column", "fraud", **files).features,
                         {0: [5], 1: [6]})
        a_word = self.read(PATH, features="id,fraud,size\n0,1,5\n1,1,6\n", labels=labels)
        self.assertEqual(a_word.features, {0: [1, 5], 1: [1, 6]})

    def test_the_column_numbers_of_pandas_are_never_a_row(self):
        no_ids = ("--id-column", "none")
        reals, counts = "0,1\n0.5,2.0\n1.5,3.0\n2.5,4.0\n", "0,1\n5,2\n6,3\n7,4\n"
        self.assertEqual(self.read(PATH, *no_ids, features=reals).features,
                         {0: [0.5, 2], 1: [1.5, 3], 2: [2.5, 4]})
        self.refuses("--id-column none", PATH, features=reals)
        self.refuses("--id-column none", PATH, features="0,1\n0.5,2\n1.5,3\n2.5,4\n")
        for graph in PATH, "3 2\n2\n1 3\n2\n":
            self.refuses("--header", graph, *no_ids, features=counts)
            self.refuses("--header", graph, *no_ids, labels="0\n1\n1\n2\n")
        self.assertEqual(self.read(PATH, *no_ids, "--header", "features", features=counts).features,
                         {0: [5, 2], 1: [6, 3], 2: [7, 4]})
        self.assertEqual(self.read(PATH, *no_ids, features="0,1\n1,0\n1,0\n").features[0], [0, 1])

    def test_id_column_none_spares_the_tables_that_have_ids(self):
        features, labels = {0: [0.5], 1: [1.5], 2: [2.5]}, {0: "a", 1: "b", 2: "b"}
        bare = dict(features="0.5\n1.5\n2.5\n", labels="a\nb\nb\n", split="train\nval\ntest\n")
        for option, content in (("features", "id,f\n2,2.5\n0,0.5\n1,1.5\n"),
                                ("labels", "2,b\n1,b\n0,a\n"), ("labels", '"x"\n"a"\n"b"\n"b"\n'),
                                ("split", "2,test\n1,val\n0,train\n")):
            graph = self.read(PATH, "--id-column", "none", **{**bare, option: content})
            self.assertEqual((graph.features, graph.labels, graph.splits),
                             (features, labels, [{0: "train", 1: "val", 2: "test"}]), content)
        graph = self.read(PATH, "--id-column", "none", "--label-column", "label",
                          features="lipid,f\n70,1\n80,1\n90,1\n",
                          labels="year,label\n1999,a\n2000,b\n2001,b\n",
                          split="train_mask_0,train_mask_1,test_mask_0\n1,0,0\n0,1,0\n0,0,1\n")
        self.assertEqual((graph.features[2], graph.labels, graph.splits),
                         ([90, 1], labels, [{0: "train", 2: "test"}, {1: "train"}]))
        self.refuses("--id-column none", PATH, "--multi-label",
                     labels="0,1,1\n1,0,0\n0,0,1\n1,1,0\n")

    def test_one_table_of_features_labels_and_split(self):
        for content in ("id,a,b,label,split\n0,5,6,1,train\n1,7,8,0,test\n",
                        "id,a,label,b,set\n0,5,1,6,train\n1,7,0,8,test\n",
                        'node_id,label,train_mask,val_mask,test_mask,feat\n'
                        '0,1,True,False,False,"5, 6"\n1,0,False,False,True,"7, 8"\n'):
            graph = self.read(PATH, features=content, split=content)
            self.assertEqual((graph.features, graph.labels, graph.splits),
                             ({0: [5, 6], 1: [7, 8]}, {0: "1", 1: "0"}, [{0: "train", 1: "test"}]))
        jobs = self.read(PATH, features="id,set,age,label,none_mask,class\n"
                                        "0,train,5,1,1,dev\n1,spare,6,1,1,test\n")
        self.assertEqual((jobs.features[0], jobs.labels), ([5, 1, 1], {0: "dev", 1: "test"}))
        self.refuses("line 2: the node is in two parts", PATH, labels="0 a\n",
                     split="id,train_mask,test_mask\n0,1,1\n")

    def test_several_labels(self):
        for content in ("0 a\n0 b\n2 b\n", "0 a b\n2 b\n", "id,labels\n0,a;b\n2,b\n",
                        "id,tags\n0,\"['a', 'b']\"\n2,['b']\n", "id,a,b\n0,1,1\n1,0,0\n2,0,1\n",
                        "id,tags\n0,\"('a', 'b')\"\n1,()\n2,\"('b',)\"\n",
                        "id,tags\n0,\"{'b', 'a'}\"\n1,set()\n2,{'b'}\n",
                        'id,tags\n0,"c(""a"", ""b"")"\n2,b\n'):
            self.assertEqual(self.read(PATH, "--multi-label", labels=content).labels,
                             {0: "a+b", 2: "b"}, content)
        self.assertEqual(self.read(PATH, "--multi-label", labels="0,(a)\n").labels, {0: "(a)"})
        self.assertEqual(self.read(PATH, features="1,2 1:1\n1 1:1\n1 2:1\n").labels[0], "1+2")

    def test_several_splits_leave_out_unlabelled_nodes(self):
        graph = self.read(PATH, labels="0 a\n1 b\n",
                          split="0 train test\n1 valid train\n2 test test\n")
        self.assertEqual(graph.splits, [{0: "train", 1: "val"}, {0: "test", 1: "train"}])

    def test_counting_from_0_or_1(self):
        rows = MARKET + "array real general\n3 1\n7\n8\n9\n"
        self.assertEqual(self.read("1 2\n2 3\n", features=rows).features[1], [7])
        self.refuses("--first-id", "1 2\n", features=rows)
        self.assertEqual(self.read("1 2\n", "--first-id", "0", features=rows).features[1], [8])
        self.refuses("there is a node 'a'", "a b\n", features=rows)
        metis, labels = "3 2\n2\n1 3\n2\n", "0 a\n1 b\n2 c\n"
        self.refuses("shifted by one", metis, labels=labels)
        self.assertEqual(self.read(metis, "--first-id", "0", labels=labels).ids, [0, 1, 2])

    def test_predict_counts_svmlight_features_as_training_did(self):
        rows = "".join(f"{node % 2} {node % 3}:1 3:0.5\n" for node in range(30))
        ring = "".join(f"{node} {(node + 1) % 30}\n" for node in range(30))
        self.ucmf("train", *self.arguments(ring, features=rows), "--max-cycles", 2,
                  "--output", "model.h5")
        self.write("new", "1 1:1 3:0.5\n0 2:1 3:0.5\n")
        self.ucmf("predict", "--model", "model.h5", "--features", "new", "--output", "new.h5")
        with h5py.File(self.folder / "model.h5") as old, h5py.File(self.folder / "new.h5") as new:
            np.testing.assert_allclose(new["embeddings"][:], old["embeddings"][1:3], atol=1e-5)

    def test_bad_side_files(self):
        self.refuses("labels: line 3: node '0' has two labels", PATH, labels="0 a\n1 a\n0 b\n")
        self.refuses("labels: it matches no node", PATH, labels="7 a\n8 b\n", ranks=2)
        self.refuses("--label-column", PATH, labels="id,p,q\n0,a,b\n")
        self.refuses("'z' is not among", PATH, "--label-column", "z", labels="id,p,q\n0,a,b\n")
        self.refuses("expected an id and a value", "a b\n", labels="id\na\nAnn Lee\nb\n")
        for value in ("inf", "1e39", "x"):
            self.refuses("features: line 2: expected a finite", PATH,
                         features=f"0,1,2\n1,{value},2\n2,1,1\n")
        self.refuses("line 2: node '0' already has other features", PATH, features="0 1\n0 2\n")
        self.refuses("line 2: expected index:value", PATH, features="1 1:1\n1 2:nan\n")
        self.refuses("parse error at line 2", PATH, features='{"0": [1],\n"1": [}')
        self.refuses("line 2: expected train, val or test", PATH, labels="0 a\n",
                     split="0 train\n1 tset\n")
        self.refuses("two parts of the split", PATH, labels="0 a\n", split="0 train\n0 test\n")
        self.refuses("--split needs labels", PATH, split="0 train\n")


main()

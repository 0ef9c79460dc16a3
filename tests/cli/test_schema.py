"""Several tables that a schema makes into one graph."""
import copy
import json

from program import main
from reading import ReadingTest

TABLES = {"authors.csv": "id,age,field\n0,30,db\n1,40,ml\n2,55,db\n",
          "papers.csv": "id,year,venue\n0,2001,1\n1,2002,\n",
          "wrote.csv": "author_id,paper_id\n0,0\n1,0\n2,1\n"}
SCHEMA = {"nodes": [{"kind": "author", "file": "authors.csv", "id": "id", "target": "field"},
                    {"kind": "paper", "file": "papers.csv", "id": "id"}],
          "edges": [{"relation": "wrote", "file": "wrote.csv",
                     "source": {"column": "author_id", "kind": "author"},
                     "target": {"column": "paper_id", "kind": "paper"}}]}
COUNTS = ("nodes", "edges", "features", "feature_nonzeros", "classes", "labelled", "relations",
          "kinds", "directed", "weighted")


class Schemas(ReadingTest):
    def setUp(self):
        super().setUp()
        (self.folder / "data").mkdir()
        for name, text in TABLES.items():
            self.write("data/" + name, text)
        self.schema = copy.deepcopy(SCHEMA)

    def flags(self):
        return "--schema", self.write("data/schema.json", json.dumps(self.schema))

    def graph(self, ranks=1):
        self.ucmf("convert", *self.flags(), "--output", "g.h5", "--overwrite", ranks=ranks)
        return self.read(self.folder / "g.h5")

    def test_ids_of_different_kinds_never_merge(self):
        for ranks in (1, 2):
            graph = self.graph(ranks)
            self.assertEqual(set(map(frozenset, graph.edges)),
                             {frozenset((f"author:{a}", f"paper:{p}"))
                              for a, p in ((0, 0), (1, 0), (2, 1))})
            self.assertEqual(graph.labels, {"author:0": "db", "author:1": "ml", "author:2": "db"})
        seen = self.json("inspect", "g.h5")
        self.assertEqual((seen["kind_names"], seen["kind_sizes"]), (["author", "paper"], [3, 2]))
        self.assertEqual(seen["feature_names"][:2], ["author.age", "paper.year"])

    def test_a_column_of_a_node_table_can_be_an_edge(self):
        self.schema["nodes"].append({"kind": "venue"})
        self.schema["edges"].append({"file": "papers.csv",
                                     "source": {"column": "id", "kind": "paper"},
                                     "target": {"column": "venue", "kind": "venue"}})
        seen = self.json("inspect", *self.flags())
        self.assertEqual((seen["nodes"], seen["edges"], seen["relation_names"],
                          seen["feature_names"]),
                         (6, 4, ["papers", "wrote"], ["author.age", "paper.year"]))

    def test_kinds_and_relations_can_come_from_columns(self):
        self.write("data/all.csv", "a,a_kind,b,b_kind,how\n0,author,0,paper,wrote\n"
                                   "0,paper,1,paper,cites\n1,author,1,paper,wrote\n")
        self.schema["edges"] = [{"file": "all.csv", "relation_column": "how",
                                 "source": {"column": "a", "kind_column": "a_kind"},
                                 "target": {"column": "b", "kind_column": "b_kind"}}]
        seen = self.json("inspect", *self.flags())
        self.assertEqual((seen["nodes"], seen["relation_names"], seen["relation_sizes"]),
                         (5, ["cites", "wrote"], [1, 2]))

    def test_a_written_schema_reads_the_same(self):
        plain = self.arguments("from;to;weight\n1;2;3\n3;2;1\n", labels="id,class\n1,a\n2,b\n",
                               features="id,size,colour\n1,2,red\n2,3,blue\n3,5,red\n")
        for flags in (plain, self.flags()):
            before = self.json("inspect", *flags, "--write-schema", "data/out.json", "--overwrite")
            after = self.json("inspect", "--schema", "data/out.json")
            self.assertEqual([after[key] for key in COUNTS], [before[key] for key in COUNTS])

    def test_mistakes_are_named_with_their_place(self):
        def wrong(cause, *path):
            self.schema = entry = copy.deepcopy(SCHEMA)
            for step in path[:-2]:
                entry = entry[step]
            entry[path[-2]] = path[-1]
            with self.subTest(cause=cause):
                self.refused(cause, "inspect", *self.flags())

        wrong("nodes[1]: the key 'feature' is not known", "nodes", 1, "feature", "year")
        wrong("target: 'feild' is not among", "nodes", 0, "target", "feild")
        wrong("edges[0].target: the kind 'papers' is not among", "edges", 0, "target", "kind",
              "papers")
        wrong("nowhere.csv", "edges", 0, "file", "nowhere.csv")
        wrong("only one table can", "nodes", 1, "target", "year")
        wrong("nodes[0].kind: it cannot have a colon", "nodes", 0, "kind", "a:b")
        wrong("edges: expected a list", "edges", {})
        wrong("newer", "version", 2)
        self.refused("not valid JSON", "inspect", "--schema", self.write("bad.json", '{"nodes": ['))
        self.schema = SCHEMA
        self.refused("not both", "inspect", *self.flags(), "--input", "data/wrote.csv")
        self.refused("cannot go with --schema", "inspect", *self.flags(), "--label-column", "age")


if __name__ == "__main__":
    main()

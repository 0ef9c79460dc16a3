"""Direction, relations and kinds: how they are read, kept and learned from."""
import h5py
import numpy as np

from made_up import communities, write_tables
from program import main
from reading import ReadingTest

SMALL = ("--dim", 32, "--hidden", 32, "--split-ratio", "50/25/25")


def only_direction_tells(nodes, seed=0):
    """Random pairs. An edge between two classes leaves the lower one, so that without the
    direction nothing is known."""
    random = np.random.default_rng(seed)
    labels = random.integers(3, size=nodes)
    edges = random.integers(nodes, size=(8 * nodes, 2))
    turned = labels[edges[:, 0]] > labels[edges[:, 1]]
    edges[turned] = edges[turned, ::-1]
    return labels, edges


def one_relation_tells(nodes, seed=0):
    """`likes` stays within a class, `shuns` leaves it, and together they are as good as random."""
    labels, likes = communities(nodes, 2, degree=6, homophily=1, seed=seed)
    shuns = communities(nodes, 2, degree=6, homophily=1, seed=seed + 1)[1] ^ [0, 1]
    shuffled = np.random.default_rng(seed).permutation(nodes)
    rows = [(shuffled[a], name, shuffled[b]) for name, edges in (("likes", likes), ("shuns", shuns))
            for a, b in edges]
    return labels[np.argsort(shuffled)], rows


def lines(rows, header=None):
    return "".join(",".join(map(str, row)) + "\n" for row in ([header] if header else []) + rows)


class Reading(ReadingTest):
    def types(self, graph, *flags, **files):
        seen = self.inspect(graph, *flags, **files)
        return seen["directed"], seen["relation_names"], seen["kind_names"]

    def test_a_direction_is_kept_unless_it_is_an_accident_of_storing(self):
        mixed, rising = "1 2\n3 2\n3 4\n4 1\n", "1 2\n2 3\n3 4\n1 4\n"
        for graph, flags, directed in [
                (mixed, (), True), (mixed, ("--direction", "ignore"), False),
                (rising, (), False), (rising, ("--direction", "keep"), True),
                ("2 1\n3 2\n4 3\n4 1\n", (), False), ("n9 n10\nn2 n9\nn2 n10\n", (), False),
                ("1 2\n2 1\n2 3\n3 2\n", (), False), ("% sym unweighted\n" + mixed, (), False)]:
            with self.subTest(graph=graph, flags=flags):
                self.assertEqual(self.types(graph, *flags), (directed, [], []))

    def test_relations_come_from_a_column_a_triple_or_a_sign(self):
        rows = [(n, "ab"[n % 2], (n * 7 + 1) % 20) for n in range(20)]
        named = lines([(a, b, r) for a, r, b in rows], ("source", "target", "relation"))
        self.assertEqual(self.types(named)[1], ["a", "b"])
        self.assertEqual(self.types(named, "--relation-column", "none")[1], [])
        self.assertEqual(self.types(named.replace("relation", "x"), "--relation-column", "x")[1],
                         ["a", "b"])
        self.assertEqual(self.types(lines([(f"n{a}", r, f"n{b}") for a, r, b in rows]))[1],
                         ["a", "b"])
        signed = "source,target,weight\n1,2,3\n3,2,-2\n3,4,1\n"
        self.assertEqual(self.types(signed)[1], ["negative", "positive"])
        self.assertEqual(self.read(signed).edges, {(1, 2): 3, (2, 3): 2, (3, 4): 1})

    def test_arrays_and_graphml_keep_their_types(self):
        np.savez(self.folder / "typed.npz", edge_index=[[0, 2, 1, 3], [1, 1, 3, 0]],
                 edge_type=[0, 0, 1, 1], node_type=[0, 1, 0, 1], node_type_names=["man", "dog"])
        self.assertEqual(self.types(self.folder / "typed.npz"), (True, ["0", "1"], ["dog", "man"]))
        graphml = """<graphml><key id="r" for="edge" attr.name="relation"/>
            <graph edgedefault="{}"><node id="a"/><node id="b"/><node id="c"/>
            <edge source="a" target="b"><data key="r">owns</data></edge>
            <edge source="c" target="b"><data key="r">owns</data></edge>
            <edge source="a" target="c"><data key="r">knows</data></edge></graph></graphml>"""
        for default in ("directed", "undirected"):
            self.assertEqual(self.types(graphml.format(default)),
                             (default == "directed", ["knows", "owns"], []))

    def test_the_native_file_keeps_them_on_any_rank_count(self):
        rows = one_relation_tells(200)[1] + [(0, "likes", 1), (1, "shuns", 0)]
        graph = self.write("edges.csv", lines(rows, ("source", "relation", "target")))
        before = self.json("inspect", graph)
        stored = []
        for ranks in (1, 3):
            self.ucmf("convert", graph, "--output", "g.h5", "--overwrite", ranks=ranks)
            after = self.json("inspect", "g.h5")
            for key in ("directed", "relation_names", "relation_sizes", "edges"):
                self.assertEqual(after[key], before[key])
            with h5py.File(self.folder / "g.h5") as file:
                stored.append(file["adjacency/tags"][:].tolist())
        self.assertEqual(*stored)
        pairs = {(min(a, b), name, max(a, b)) for a, name, b in rows if a != b}
        self.assertEqual(sum(before["relation_sizes"]), len(pairs))


class Learning(ReadingTest):
    def train(self, *arguments, ranks=1):
        summary = self.json(*arguments, "--output", "r.h5", "--overwrite", ranks=ranks)
        return summary, self.probabilities("r.h5")

    def probabilities(self, name):
        with h5py.File(self.folder / name) as file:
            return file["probabilities"][:]

    def typed_graph(self):
        labels, rows = one_relation_tells(600)
        edges = self.write("typed.csv", lines(rows, ("source", "relation", "target")))
        return labels, ["--input", edges]

    def test_a_class_that_lies_only_in_the_direction(self):
        labels, edges = only_direction_tells(1500)
        graph = write_tables(self, "g", edges, labels)
        summary = self.train(*graph, *SMALL)[0]
        self.assertGreater(summary["test_accuracy"], 0.95)
        self.assertIn("by direction", summary["chosen_model"])
        undirected = self.train(*graph, *SMALL, "--direction", "ignore")[0]
        self.assertLess(undirected["test_accuracy"], 0.45)

    def test_the_order_of_the_ids_gives_nothing_away(self):
        edges = np.sort(np.random.default_rng(0).integers(900, size=(7000, 2)), axis=1)
        graph = write_tables(self, "g", edges, np.arange(900) // 300)
        self.assertLess(self.train(*graph, *SMALL)[0]["test_accuracy"], 0.45)

    def test_relations_are_followed_named_and_needed_by_predict(self):
        labels, edges = self.typed_graph()
        summary, trained = self.train(*edges, *write_tables(self, "g", labels=labels), *SMALL)
        self.assertGreater(summary["test_accuracy"], 0.95)
        self.assertRegex(summary["signal"][0], "labels over '(likes|shuns)'")
        self.ucmf("predict", "--model", "r.h5", *edges, "--output", "p.h5", ranks=2)
        np.testing.assert_allclose(self.probabilities("p.h5"), trained, atol=1e-3)
        self.refused("which this graph lacks", "predict", "--model", "r.h5", *edges,
                     "--relation-column", "none", "--output", "q.h5")
        again = self.json(*edges, "--labels", "g-labels.csv", "--init", "r.h5")
        self.assertGreater(again["test_accuracy"], 0.95)

    def test_no_new_candidate_depends_on_test_labels_or_on_the_ranks(self):
        labels, edges = self.typed_graph()
        random = np.random.default_rng(0)
        split = np.array(["train", "val", "test"])[np.arange(len(labels)) % 3]
        scrambled = np.where(split == "test", random.permutation(labels), labels)
        features = random.exponential(size=(len(labels), 3))
        for flags in (("--context", "always", "--paths", "chosen", "--ramps", 8),
                      ("--context-plan", "shape", "--paths", "chosen"), ()):
            def run(known, *more, ranks=1):
                tables = write_tables(self, "g", labels=known, features=features, split=split)
                return self.train(*edges, *tables, "--dim", 32, "--max-cycles", 3, *flags, *more,
                                  ranks=ranks)[1]

            with self.subTest(flags=flags):
                alone = run(labels)
                np.testing.assert_array_equal(run(scrambled), alone)
                np.testing.assert_allclose(run(labels, "--partition", "metis", ranks=3), alone,
                                           atol=0.005)


if __name__ == "__main__":
    main()

"""Vectors without labels: their quality, link prediction, and graphs that grow."""
import collections

import h5py
import numpy as np

from made_up import area_under_curve, communities, nearest_centre_accuracy, write_tables
from program import SOURCE, ProgramTest, main

NODES = 800
OLD = 720
FAST = ("--config", SOURCE / "jobs/fast_embedding.cfg", "--dim", 32)
SHORT = ("--dim", 32, "--epochs", 10)


class Embedding(ProgramTest):
    def setUp(self):
        super().setUp()
        self.labels, self.edges = communities(NODES, 8)
        self.graph = write_tables(self, "all", self.edges)
        is_old = self.edges.max(axis=1) < OLD
        self.old_graph = write_tables(self, "old", self.edges[is_old])
        self.new_edges = write_tables(self, "new", self.edges[~is_old])

    def vectors(self, *arguments, output="result.h5", ranks=1):
        self.summary = self.json(*arguments, "--output", output, "--overwrite", ranks=ranks)
        with h5py.File(self.folder / output) as file:
            return file["embeddings"][:][np.argsort(file["nodes/id"][:].astype(int))]

    def accuracy(self, vectors, labels=None):
        labels = self.labels if labels is None else labels
        return nearest_centre_accuracy(vectors, labels, slice(0, 200), slice(200, None))

    def test_the_fast_settings_suit_a_dense_graph(self):
        dense = write_tables(self, "dense", communities(NODES, 8, degree=80, homophily=0.3)[1])
        self.assertGreater(self.accuracy(self.vectors(*dense, *FAST)), 0.95)
        found = self.json(*dense, *FAST[:2], "--communities", 8)
        self.assertAlmostEqual(found["modularity"], 0.2332, delta=0.003)  # The planted ones'.
        self.assertLess(self.accuracy(self.vectors(*dense, *FAST, "--refinement", 0)), 0.8)

    def test_refining_gives_the_same_on_any_rank_count(self):
        oracle = self.vectors(*self.graph, *FAST)
        np.testing.assert_allclose(self.vectors(*self.graph, *FAST, ranks=3), oracle, atol=2e-3)
        np.testing.assert_allclose(self.vectors("predict", "--model", "result.h5", *self.graph,
                                                output="again.h5"), oracle, atol=2e-3)

    def test_both_features_and_edges_count(self):
        """The features tell one thing about a node, and the edges another."""
        random = np.random.default_rng(0)
        colours = random.integers(3, size=NODES)
        features = np.eye(3)[colours] + random.normal(size=(NODES, 3)) / 10
        graph = write_tables(self, "both", self.edges, None, features)
        vectors = self.vectors(*graph, *SHORT, ranks=2)
        self.assertGreater(self.accuracy(vectors), 0.9)
        self.assertGreater(self.accuracy(vectors, colours), 0.9)
        predict = ("predict", "--model", "result.h5")
        np.testing.assert_allclose(self.vectors(*predict, *graph, output="again.h5"), vectors,
                                   atol=1e-4)
        alone = self.vectors(*predict, *graph[2:], output="alone.h5")
        self.assertGreater(self.accuracy(alone, colours), 0.95)
        labelled = self.json(*write_tables(self, "both", self.edges, self.labels, features),
                             "--init", "result.h5", "--epochs", 1)
        self.assertGreater(labelled["test_accuracy"], 0.8)

    def test_held_out_edges(self):
        found = []
        for ranks in 1, 3:
            vectors = self.vectors(*self.graph, *FAST, "--hold-out-edges", 0.1, ranks=ranks)
            with h5py.File(self.folder / "result.h5") as file:
                held, others = (file["held_out"][name][:] for name in ("edges", "non_edges"))
            found.append([sorted(map(tuple, pairs)) for pairs in (held, others)])
        self.assertEqual(found[0], found[1])
        edges = {tuple(sorted(edge)) for edge in self.edges.tolist()}
        self.assertAlmostEqual(len(held) / len(edges), 0.1, delta=0.02)
        self.assertEqual(len(others), len(held))
        self.assertLessEqual(set(found[0][0]), edges)
        self.assertFalse({tuple(sorted(pair)) for pair in others} & edges)

        scores = [np.sum(vectors[pairs[:, 0]] * vectors[pairs[:, 1]], axis=1)
                  for pairs in (held, others)]
        self.assertAlmostEqual(self.summary["link_auc"], area_under_curve(*scores), 4)
        self.assertAlmostEqual(self.summary["link_hits_at_50"],
                               np.mean(scores[0] > np.sort(scores[1])[-50]), 2)
        self.assertGreater(self.summary["link_auc"], 0.75)

        around = collections.defaultdict(set)
        for first, second in edges - set(found[0][0]):
            around[first].add(second)
            around[second].add(first)
        allocation = [np.array([sum(1 / len(around[common]) for common in around[a] & around[b])
                                for a, b in pairs]).round(5) for pairs in (held, others)]
        self.assertAlmostEqual(self.summary["allocation_link_auc"],
                               area_under_curve(*allocation), 3)

        rest = write_tables(self, "rest", sorted(edges - set(found[0][0])))
        np.testing.assert_allclose(self.vectors(*rest, *FAST), vectors, atol=2e-3)
        self.refused("takes none", *self.graph, "--hold-out-edges", 1e-9, ranks=2)

    def assert_grown(self, old, grown, least_cosine):
        self.assertEqual(len(grown), NODES)
        self.assertGreater(np.mean(np.sum(old * grown[:OLD], axis=1)), least_cosine)
        both = np.vstack([old, grown[OLD:]])
        self.assertGreater(nearest_centre_accuracy(both, self.labels, slice(0, OLD),
                                                   slice(OLD, None)), 0.9)

    def test_a_file_of_new_edges_alone(self):
        old = self.vectors(*self.old_graph, *SHORT, output="old.h5")
        touched = len({node for edge in self.edges if edge.max() >= OLD for node in edge}) - 80
        for init, ranks in ("old.h5", 3), ("old.npy", 1), ("old.csv", 2), ("old.txt", 1):
            with self.subTest(init):
                if init != "old.h5":
                    self.ucmf("export", "old.h5", "--output", init)
                grown = self.vectors(*self.new_edges, "--init", init, "--epochs", 10, ranks=ranks)
                self.assert_grown(old, grown, 0.999)
                self.assertEqual([self.summary[f"{kind}_nodes"] for kind in
                                  ("matched", "new", "carried")], [touched, 80, OLD - touched])
        self.refused("line 3", *self.new_edges, "--init",
                     self.write("bad.txt", "2 2\n1 0.5 0.5\n2 0.5 x\n"), ranks=2)

    def test_a_whole_grown_graph_keeps_its_vectors_comparable(self):
        for settings in FAST, SHORT:
            old = self.vectors(*self.old_graph, *settings, output="old.h5")
            self.assert_grown(old, self.vectors(*self.graph, *settings, "--init", "old.h5"), 0.85)

    def test_a_model_with_context_takes_new_edges_alone_too(self):
        labels = write_tables(self, "old", labels=self.labels, nodes=range(OLD))
        old = self.vectors(*self.old_graph, *labels, "--context", "always", "--split-ratio",
                           "60/20/20", "--dim", 32, output="old.h5")
        self.assert_grown(old, self.vectors(*self.new_edges, "--init", "old.h5", "--epochs", 10),
                          0.999)
        self.assertGreater(self.accuracy(self.vectors(*self.graph, "--init", "old.h5")), 0.9)

    def test_predict_places_new_nodes_by_their_neighbours(self):
        old = self.vectors(*self.old_graph, *SHORT, output="old.h5")
        predict = ("predict", "--model", "old.h5")
        self.assert_grown(old, self.vectors(*predict, *self.graph, ranks=2), 0.999)
        errors = self.ucmf(*predict, "--input", self.write("far.txt", "0 1\n900 901\n"),
                           "--output", "far.h5").stderr
        self.assertIn("no path leads from 2 nodes", errors)
        self.refused("900", "similar", "far.h5", "--to", 900)
        self.refused("no node of this graph", *predict, "--input",
                     self.write("other.txt", "a b\nb c\n"), "--output", "other.h5")


if __name__ == "__main__":
    main()

"""Ordinary input that could flatter a model or ruin it, and what the program does about it."""
import h5py
import numpy as np

from made_up import communities, write_tables
from program import SOURCE, ProgramTest, main

EDGES = np.loadtxt(SOURCE / "tests/cli/trust/edges.csv", int, delimiter=",", skiprows=1)
G = ("--input", "graph.h5")
QUICK = ("--dim", 8, "--hidden", 8, "--max-cycles", 4, "--context", "none", "--encoder", "features")


class Trust(ProgramTest):
    def read(self, result, *datasets):
        with h5py.File(self.folder / result) as file:
            return [file[dataset][:] for dataset in datasets]


class Splits(Trust):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--nodes", 1200, "--edges", 5000, "--features", 100, "--classes", 4,
                  "--homophily", 0.55, "--output", "graph.h5")

    def test_training_nodes_validate_where_the_split_has_none_that_do(self):
        summary = self.json(*G, "--split-ratio", "80/0/20")
        self.assertGreater(summary["test_accuracy"], 0.9)
        self.assertEqual([summary[f"{role}_nodes"] for role in ("train", "borrowed_val", "test")],
                         [840, 120, 240])

        split = self.write("split.csv", "id,split\n" + "".join(
            f"{node},{'test' if node % 5 == 0 else 'train'}\n" for node in range(1200)))
        for ranks in 1, 3:
            printed = self.ucmf(*G, *QUICK, "--split", split, "--output", f"{ranks}.h5",
                                ranks=ranks).stdout
            self.assertIn("so 120 of its training nodes validate", printed)
        np.testing.assert_array_equal(self.read("1.h5", "nodes/split"),
                                      self.read("3.h5", "nodes/split"))
        for options in ("--patience", 0), ("--preset", "paper"):
            self.assertEqual(self.json(*G, *QUICK, "--split", split, *options)["val_nodes"], 0)

    def test_nothing_that_an_ancestor_trained_on_is_scored(self):
        trained = np.zeros(1200, bool)
        for generation in range(3):
            init = ("--init", f"{generation - 1}.h5") if generation else ()
            done = self.ucmf(*G, *QUICK, *init, "--split-ratio", "30/20/50", "--seed", generation,
                             "--output", f"{generation}.h5", ranks=1 + generation % 2)
            split, = self.read(f"{generation}.h5", "nodes/split")
            np.testing.assert_array_equal(split == 0, trained & (split != 1))
            if generation:
                self.assertIn(f"{np.sum(split == 0)} validation or test nodes left", done.stderr)
            trained |= split == 1

    def test_nor_is_an_edge(self):
        job = (*G, "--no-labels", "--no-features", "--dim", 8, "--epochs", 1)
        held = ("--hold-out-edges", 0.1)
        self.ucmf(*job, "--output", "all.h5")
        self.ucmf(*job, *held, "--output", "some.h5")
        for init in ("all.h5",), ("some.h5", "--seed", 1):
            self.refused("may have been trained on the edges", *job, *held, "--init", *init)
        self.assertIn("link_auc", self.json(*job, *held, "--init", "some.h5"))

    def test_the_positive_class_is_explained_and_can_be_named(self):
        graph = write_tables(self, "g", communities(300, 2)[1])
        graph += ["--labels", self.write("labels.csv", "id,label\n" + "".join(
            f"{node},{node % 4 != 0}\n" for node in range(300))), "--dim", 8, "--max-cycles", 2]
        self.assertRegex(self.ucmf(*graph).stdout,
                         "positive class +False, as the rarer one; --positive-class")
        named = self.ucmf(*graph, "--positive-class", "True", "--output", "named.h5")
        self.assertRegex(named.stdout, "positive class +True\n")
        self.assertGreater(self.read("named.h5", "metrics/test_average_precision")[0][0], 0.6)
        self.assertIn("a trivial guess would score as well", named.stderr)
        self.refused("neither of the classes", *graph, "--positive-class", "yes")
        self.refused("needs two classes", *G, "--positive-class", "0")


class Weights(Trust):
    def vectors(self, weights, *options, ranks=1):
        edges = self.write("edges.csv", "source,target,weight\n" + "".join(
            f"{a},{b},{weight!r}\n" for (a, b), weight in zip(EDGES, map(float, weights))))
        done = self.ucmf("--input", edges, *options, "--output", "result.h5", "--overwrite",
                         ranks=ranks)
        return *self.read("result.h5", "embeddings", "nodes/id"), done.stderr

    def test_a_few_heavy_edges_do_not_starve_the_others(self):
        for count, weight in (1, 1e6), (30, 1e3):
            vectors, ids, errors = self.vectors(np.where(np.arange(len(EDGES)) < count, weight, 1))
            nearest = (vectors @ vectors.T - 9 * np.eye(len(ids))).argmax(axis=1)
            self.assertGreater(np.mean(ids[nearest] % 3 == ids % 3), 0.9)
            self.assertRegex(errors, f"is on {count} of .* capped at .*--ignore-weights")

    def test_the_unit_of_the_weights_is_immaterial(self):
        weights = 1 + np.arange(len(EDGES)) % 7 / 8
        plain, _, errors = self.vectors(weights, "--epochs", 3, ranks=2)
        self.assertNotIn("--ignore-weights", errors)
        for unit in 2.0**126, 2.0**-120:
            np.testing.assert_allclose(self.vectors(weights * unit, "--epochs", 3, ranks=2)[0],
                                       plain, atol=1e-4)


if __name__ == "__main__":
    main()

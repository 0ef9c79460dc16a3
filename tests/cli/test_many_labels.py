"""The lean, annealed context model, which graphs with many labels get."""
import h5py
import numpy as np

from program import ProgramTest, main

NODES, CLASSES, TRAINING, KNOWN = 6000, 4, 5000, 5500
JOB = ("--dim", 16, "--hidden", 16, "--annealing", 40)


class ManyLabels(ProgramTest):
    def graph(self, name, inside=0.9, test_labels=None):
        """Features tell little alone. A share `inside` of the edges stays in its class."""
        random = np.random.default_rng(0)
        labels = np.arange(NODES) % CLASSES
        sources = np.repeat(np.arange(NODES), 4)
        steps = random.integers(1, NODES // CLASSES, len(sources))
        stays = random.random(len(sources)) < inside
        targets = np.where(stays, sources + CLASSES * steps, random.permutation(sources)) % NODES
        features = np.eye(CLASSES, 8)[labels] + random.normal(size=(NODES, 8))
        if test_labels is not None:
            labels[KNOWN:] = test_labels
        np.savez(self.folder / name, edge_index=[sources, targets], x=features, y=labels,
                 idx_train=np.arange(TRAINING), idx_val=np.arange(TRAINING, KNOWN),
                 idx_test=np.arange(KNOWN, NODES))
        return "--input", name

    def stored(self, result, *names):
        with h5py.File(self.folder / result) as file:
            return [file[name][:] if name in file else file["config"].attrs[name] for name in names]

    def test_it_learns_and_predict_repeats_its_answers_on_other_ranks(self):
        graph = self.graph("g.npz")
        summary = self.json(*graph, *JOB, "--output", "model.h5")
        self.assertGreater(summary["test_accuracy"], 0.95)
        self.assertEqual(self.stored("model.h5", "context-plan", "precision"), [b"lean", b"half"])
        self.ucmf("predict", "--model", "model.h5", *graph, "--output", "again.h5", ranks=3)
        np.testing.assert_allclose(*(self.stored(result, "probabilities")[0]
                                     for result in ("model.h5", "again.h5")), atol=1e-4)

    def test_where_edges_are_noise_it_learns_nothing_from_a_nodes_own_label(self):
        """A label that came back would be copied, and training nodes would all be right."""
        self.ucmf(*self.graph("g.npz", inside=0), *JOB, "--no-features",
                  "--smoothing", 0, "--patience", 0, "--output", "model.h5")
        predicted, labels = self.stored("model.h5", "predictions", "nodes/label")
        self.assertLess(np.mean(predicted[:TRAINING] == labels[:TRAINING]), 0.4)

    def test_the_test_labels_change_no_prediction(self):
        for name, labels in ("right", None), ("wrong", 0):
            self.ucmf(*self.graph(f"{name}.npz", test_labels=labels), *JOB,
                      "--smoothing", "quick", "--output", f"{name}.h5", ranks=2)
        np.testing.assert_array_equal(*(self.stored(result, "probabilities")[0]
                                        for result in ("right.h5", "wrong.h5")))

    def test_a_quick_look_smooths_only_where_neighbours_help(self):
        def smoothing_and_bytes(inside):
            self.ucmf(*self.graph("g.npz", inside), "--model", "mlp", "--max-cycles", 20,
                      "--smoothing", "quick", "--output", "model.h5", "--overwrite", ranks=2)
            smoothing, sent = self.stored("model.h5", "smoothing", "partition/phases/smoothing")
            return smoothing, sent.sum()

        (helpful, many_bytes), (useless, few_bytes) = map(smoothing_and_bytes, (0.9, 0))
        self.assertGreater(helpful, 0)
        self.assertEqual(useless, 0)
        self.assertLess(few_bytes, many_bytes / 4)


if __name__ == "__main__":
    main()

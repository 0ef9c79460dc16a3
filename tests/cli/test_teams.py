"""Ranks that share memory give the answer of ranks that do not."""
import os
from unittest import mock

import h5py
import numpy as np

from program import ProgramTest, main

JOB = ("--input", "graph.h5", "--dim", 20, "--check-every", 1,
       "--overwrite")


class Teams(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--nodes", 500, "--edges", 2000, "--features", 40,
                  "--output", "graph.h5")

    def embeddings(self, *options, ranks):
        self.ucmf(*JOB, "--output", "result.h5", *options, ranks=ranks)
        with h5py.File(self.folder / "result.h5") as result:
            return result["embeddings"][()]

    def test_teams_of_three_with_dense_features_and_averaged_weights(self):
        job = ("--context", "always", "--feature-scaling", "standard", "--max-cycles", 6)
        np.testing.assert_allclose(self.embeddings(*job, ranks=6), self.embeddings(*job, ranks=1),
                                   atol=1e-3)

    def test_a_checkpoint_of_teams_holds_every_members_rows(self):
        job = ("--context", "always", "--max-cycles", 4)
        saving = ("--checkpoint", "state.h5")
        self.ucmf(*JOB, *job, *saving, ranks=4)
        np.testing.assert_allclose(self.embeddings(*job, *saving, ranks=1),
                                   self.embeddings(*job, ranks=1), atol=1e-3)

    def test_the_environment_sets_the_size(self):
        job = ("--preset", "paper", "--model", "sgc", "--max-cycles", 3, "--input", "graph.h5")
        reduced = {}
        for size in "1", "2":
            with mock.patch.dict(os.environ, UCMF_TEAM_SIZE=size):
                reduced[size] = self.json(*job, ranks=2)["allreduce_bytes"]
        self.assertLess(reduced["2"], reduced["1"] / 4)
        with mock.patch.dict(os.environ, UCMF_TEAM_SIZE="many"):
            self.refused("UCMF_TEAM_SIZE must be a positive integer", *job, ranks=2)


if __name__ == "__main__":
    main()

"""A result's bytes are those that MPI was handed, in every phase and for every candidate."""
import os
import re
import subprocess

import h5py
import numpy as np

from program import PROGRAM, ProgramTest, main

JOB = ("--input", "graph.h5", "--dim", 16, "--max-cycles", 8, "--partition", "random",
       "--output", "result.h5", "--overwrite")


class Traffic(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--nodes", 2000, "--edges", 8000, "--features", 20,
                  "--output", "graph.h5")

    def accounts(self, *options):
        """Checks the totals of a job on 4 ranks, and gives its phases' and candidates' bytes."""
        preload = " ".join([os.environ["COUNT_TRAFFIC"], os.environ.get("LD_PRELOAD", "")])
        errors = subprocess.run(
            [os.environ["MPIEXEC"], "-n", "4", "env", f"LD_PRELOAD={preload}", "UCMF_TEAM_SIZE=1",
             PROGRAM, *map(str, JOB + options)], cwd=self.folder, text=True, check=True,
            capture_output=True, stdin=subprocess.DEVNULL, timeout=600).stderr
        counted = dict(re.findall(r"rank (\d) handed over (\d+)", errors))
        with h5py.File(self.folder / "result.h5") as result:
            sent = result["partition/sent_bytes"][:]
            phases, candidates = ({name: values[:] for name, values in result[group].items()}
                                  for group in ("partition/phases", "partition/candidates"))
        # Writing the figures themselves sends a little more.
        np.testing.assert_allclose(sent, [int(counted[rank]) for rank in "0123"], rtol=0.03)
        np.testing.assert_array_equal(sum(phases.values()), sent)
        return ({name: values.sum() for name, values in group.items()}
                for group in (phases, candidates))

    def test_the_default_with_labels(self):
        phases, candidates = self.accounts()
        self.assertGreater(candidates["context"], phases["training"] / 100)
        self.assertGreater(min(phases["context"], phases["smoothing"], candidates["features"]), 1e5)

    def test_refinement_counts_by_the_hop(self):
        few, many = (next(self.accounts("--no-labels", "--no-features", "--refinement", hops))
                     for hops in (2, 14))
        self.assertAlmostEqual(many["refinement"] / few["refinement"], 7, delta=0.5)
        self.assertEqual(many["training"], few["training"])

    def test_a_gcn(self):
        self.assertIn("gcn", list(self.accounts("--model", "gcn"))[1])


if __name__ == "__main__":
    main()

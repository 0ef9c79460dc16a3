"""Files of every released format version still open, whole.

stored/VERSION/ holds what the program wrote when results had that version. Never write them again;
add a folder instead:

    ucmf_mpi generate --nodes 40 --edges 120 --features 12 --classes 2 --output graph.h5
    ucmf_mpi --config job.cfg --output result.h5
    ucmf_mpi --config job.cfg --checkpoint checkpoint.h5      # stopped by SIGUSR1 in its second run
"""
import shutil

import h5py
import numpy as np

from program import SOURCE, ProgramTest, main


class StoredFiles(ProgramTest):
    def versions(self):
        folders = sorted((SOURCE / "tests/cli/stored").iterdir())
        self.assertTrue(folders)
        for folder in folders:
            shutil.copytree(folder, self.folder, dirs_exist_ok=True)
            yield folder.name

    def assert_same(self, dataset, first, second, tolerance):
        with h5py.File(self.folder / first) as a, h5py.File(self.folder / second) as b:
            np.testing.assert_allclose(a[dataset], b[dataset], atol=tolerance)

    def test_graphs(self):
        for version in self.versions():
            found = self.json("inspect", "--input", "graph.h5")
            self.assertEqual([found[count] for count in ("nodes", "edges", "features", "classes")],
                             [40, 120, 12, 2], version)

    def test_results(self):
        for _ in self.versions():
            self.ucmf("predict", "--model", "result.h5", "--input", "graph.h5",
                      "--output", "again.h5", "--overwrite")
            self.assert_same("probabilities", "again.h5", "result.h5", 1e-5)
            self.assertIn("result", self.ucmf("report", "result.h5").stdout)

    def test_checkpoints(self):
        for _ in self.versions():
            done = self.ucmf("--config", "job.cfg", "--checkpoint", "checkpoint.h5",
                             "--output", "resumed.h5", "--overwrite", ranks=2)
            self.assertIn("Going on from", done.stderr)
            self.assert_same("embeddings", "resumed.h5", "result.h5", 1e-3)


if __name__ == "__main__":
    main()

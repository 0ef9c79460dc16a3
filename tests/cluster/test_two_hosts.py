"""Two ranks on two hosts, over TCP. Run through with_two_hosts.sh."""
import json
import os
import subprocess

import numpy as np
from program import PROGRAM, ProgramTest, main
from running import read

TRAIN = ["train", "--input", "demo", "--partition", "random", "--max-cycles", "20"]


def bytes_on_the_wire():
    link = json.loads(subprocess.check_output(["ip", "-json", "-stats", "link", "show", "wire"]))
    return sum(link[0]["stats64"][direction]["bytes"] for direction in ("rx", "tx"))


class TwoHosts(ProgramTest):
    def train_over_tcp(self, *options):
        if "Open MPI" not in self.ucmf("--version").stdout:
            self.skipTest("the launch line is OpenMPI's")
        subprocess.run([os.environ["MPIEXEC"], "-n", "2", "--host", os.environ["HOSTS"],
                        "--mca", "plm_rsh_agent", os.environ["REMOTE_SHELL"],
                        "--mca", "btl", "tcp,self", PROGRAM, *TRAIN, *options],
                       cwd=self.folder, stdin=subprocess.DEVNULL, timeout=300, check=True)

    def check_against_shared_memory(self, *options):
        before = bytes_on_the_wire()
        self.train_over_tcp("--output", "tcp.h5", *options)
        carried = bytes_on_the_wire() - before
        self.ucmf(*TRAIN, "--output", "shared.h5", *options, ranks=2)

        tcp, shared = self.folder / "tcp.h5", self.folder / "shared.h5"
        for dataset in ("embeddings", "probabilities", "metrics/test_accuracy"):
            np.testing.assert_array_equal(read(tcp, dataset), read(shared, dataset), dataset)
        self.assertGreater(carried, read(tcp, "partition/exchange_bytes").max())

    def test_features_give_the_bits_of_shared_memory(self):
        self.check_against_shared_memory()

    def test_a_table_gives_the_bits_of_shared_memory(self):
        self.check_against_shared_memory("--no-features")


if __name__ == "__main__":
    main()

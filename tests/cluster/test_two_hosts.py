"""Ranks on two hosts, over TCP. Run through with_two_hosts.sh."""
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
    def train_over_tcp(self, *arguments, ranks):
        if "Open MPI" not in self.ucmf("--version").stdout:
            self.skipTest("the launch line is OpenMPI's")
        hosts = ",".join(f"{host}:{ranks // 2}" for host in os.environ["HOSTS"].split(","))
        subprocess.run([os.environ["MPIEXEC"], "-n", str(ranks), "--host", hosts,
                        "--mca", "plm_rsh_agent", os.environ["REMOTE_SHELL"],
                        "--mca", "btl", "tcp,self", PROGRAM, *arguments],
                       cwd=self.folder, stdin=subprocess.DEVNULL, timeout=300, check=True)

    def check_against_shared_memory(self, *arguments, ranks=2):
        before = bytes_on_the_wire()
        self.train_over_tcp(*arguments, "--output", "tcp.h5", ranks=ranks)
        carried = bytes_on_the_wire() - before
        self.ucmf(*arguments, "--output", "shared.h5", ranks=ranks)

        tcp, shared = self.folder / "tcp.h5", self.folder / "shared.h5"
        # Ranks that failed to form teams would put more into the sums.
        for dataset in ("embeddings", "probabilities", "metrics/test_accuracy",
                        "partition/allreduce_bytes"):
            np.testing.assert_array_equal(read(tcp, dataset), read(shared, dataset), dataset)
        self.assertGreater(carried, read(tcp, "partition/exchange_bytes").max())

    def test_features_give_the_bits_of_shared_memory(self):
        self.check_against_shared_memory(*TRAIN)

    def test_a_table_gives_the_bits_of_shared_memory(self):
        self.check_against_shared_memory(*TRAIN, "--no-features")

    def test_a_team_on_each_host_runs_the_default_recipe(self):
        self.ucmf("generate", "--nodes", 400, "--edges", 1600, "--features", 40,
                  "--output", "graph.h5")
        self.check_against_shared_memory("--input", "graph.h5", "--dim", "16", "--max-cycles", "32",
                                         ranks=4)


if __name__ == "__main__":
    main()

"""NFS, folders that the ranks do not share, rival jobs, and system calls that fail."""
import itertools
import os
import shutil
import socket
import subprocess

import numpy as np
from program import PROGRAM, ProgramTest, command, main
from running import read

PRELOAD = f"LD_PRELOAD={os.environ['FILE_FAULTS']} {os.environ.get('LD_PRELOAD', '')}"
ON_NFS = ["env", PRELOAD, "OMPI_MCA_fs_ufs_lock_algorithm=2"]
GENERATE = ["generate", "--nodes", "300", "--edges", "900"]
TRAIN = ["train", "--input", "graph.h5", "--dim", "8", "--max-cycles", "2"]


class FileSystems(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf(*GENERATE, "--output", "graph.h5")

    def launch(self, prefixes, *arguments):
        """One rank for each prefix, a command that starts it. Returns the code and messages."""
        words = [os.environ["MPIEXEC"]]
        for prefix in prefixes:
            words += ["-n", "1", *prefix, PROGRAM, *arguments, ":"]
        done = subprocess.run(words[:-1], cwd=self.folder, text=True, capture_output=True,
                              stdin=subprocess.DEVNULL, timeout=120)
        return done.returncode, [line for line in done.stderr.splitlines()
                                 if line.startswith(("ucmf_mpi: ", "Training"))]

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def test_on_nfs_all_is_written_and_we_lock_none_of_it(self):
        for ranks in 2, 3:
            for job in (["convert", "--input", "graph.h5", "--output", "copy.h5"],
                        [*TRAIN, "--checkpoint", "saved.h5", "--output", "result.h5"]):
                self.assertEqual(self.launch([ON_NFS] * ranks, *job)[0], 0)
            self.ucmf(*TRAIN[:2], "copy.h5", *TRAIN[3:], "--output", "local.h5", ranks=ranks)
            np.testing.assert_array_equal(read(self.folder / "result.h5", "embeddings"),
                                          read(self.folder / "local.h5", "embeddings"))
            for name in "copy.h5", "saved.h5", "result.h5", "local.h5":
                (self.folder / name).unlink()
            self.assertEqual(self.files(), ["graph.h5"])  # So "locked" is not there either.

    def test_a_path_may_hold_colons(self):
        (self.folder / "run:1").mkdir()
        self.ucmf(*TRAIN, "--checkpoint", "nfs:saved.h5", "--output", "run:1/12:30.h5", ranks=2)
        self.assertEqual(read(self.folder / "run:1/12:30.h5", "embeddings").shape, (300, 8))
        self.assertEqual(self.files(), ["graph.h5", "nfs:saved.h5", "run:1"])

    def test_a_full_dev_shm_does_no_harm(self):
        fill = "mount -t tmpfs -o size=4k tmpfs /dev/shm && head -c 4096 /dev/zero >/dev/shm/full"
        private = ["unshare", "--mount", "sh", "-c", fill + ' && exec "$@"', "sh"]
        if "Open MPI" not in self.ucmf("--version").stdout or subprocess.run(
                [*private, "true"], stderr=subprocess.DEVNULL).returncode != 0:
            self.skipTest("it needs OpenMPI, and root for a /dev/shm of its own")
        over_tcp = ["env", "OMPI_MCA_btl=self,tcp", "OMPI_MCA_btl_tcp_if_include=lo"]
        job = command(*TRAIN, "--checkpoint", "saved.h5", "--output", "a:b.h5", ranks=2)
        done = subprocess.run(private + over_tcp + job, cwd=self.folder, timeout=120, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(self.files(), ["a:b.h5", "graph.h5", "saved.h5"])

    def test_what_would_fail_the_last_write_is_met_before_training(self):
        for option, call, rank in (("--output", "write", 1), ("--checkpoint", "sync", 1),
                                   ("--output", "rename", 0)):
            prefixes = [[], []]
            prefixes[rank] = ["env", PRELOAD, f"FAIL_CALL={call}", "FAIL_AT=1"]
            code, messages = self.launch(prefixes, *TRAIN, option, "new.h5")
            self.assertEqual((code, len(messages)), (2, 1), messages)
            self.assertIn("a trial of writing new.h5 failed", messages[0])
            self.assertEqual(self.files(), ["graph.h5", "injected"])

    def refused_apart(self, cause, *arguments):
        """Rank 1 works in another folder, as it would in a node's own /tmp."""
        code, messages = self.launch([[], ["env", "--chdir=apart"]], *arguments)
        self.assertEqual((code, len(messages)), (2, 1), messages)
        self.assertIn(f"rank 1 on {socket.gethostname().split('.')[0]}", messages[0])
        self.assertIn(cause, messages[0])

    def test_folders_that_are_not_shared_are_refused_before_any_work(self):
        (self.folder / "apart").mkdir()
        shutil.copy(self.folder / "graph.h5", self.folder / "apart")
        self.refused_apart("writes result.h5", *TRAIN, "--output", "result.h5")
        self.refused_apart("writes saved.h5", *TRAIN, "--checkpoint", "saved.h5")
        self.refused_apart("writes new.h5", *GENERATE, "--output", "new.h5")
        self.refused_apart("writes new.h5", "convert", "--input", "demo", "--output", "new.h5")
        self.assertEqual(self.files(), ["apart", "graph.h5"])

    def test_every_rank_needs_the_input_or_a_true_copy(self):
        (self.folder / "apart").mkdir()
        self.refused_apart("does not see graph.h5", *TRAIN)
        content = bytearray((self.folder / "graph.h5").read_bytes())
        self.write("apart/graph.h5", content)
        self.assertEqual(self.launch([[], ["env", "--chdir=apart"]], *TRAIN)[0], 0)
        self.write("apart/graph.h5", content + b" ")
        self.refused_apart("another size", *TRAIN)
        content[len(content) // 2] ^= 1
        self.write("apart/graph.h5", content)
        self.refused_apart("other content", *TRAIN)

    def test_of_two_jobs_with_one_output_the_later_fails_and_loses_nothing(self):
        for prefix in [], ON_NFS:
            os.mkfifo(self.folder / "edges")  # It holds the slow job after its checks.
            slow = subprocess.Popen(
                prefix + command("convert", "--input", "edges", "--output", "out.h5"),
                cwd=self.folder, text=True, stderr=subprocess.PIPE)
            with open(self.folder / "edges", "w") as edges:
                self.ucmf("convert", "--input", "graph.h5", "--output", "out.h5")
                edges.write("a b\nb c\n")
            message = slow.communicate(timeout=120)[1]
            self.assertEqual(slow.returncode, 2, message)
            self.assertIn("another job wrote it", message)
            for name, nodes in ("out.h5", 300), (message.split()[-1], 3):
                self.assertEqual(self.json("inspect", "--input", name)["nodes"], nodes)
                (self.folder / name).unlink()
            (self.folder / "edges").unlink()

    def fail_each_call(self, job, saved, calls, rank, ranks, stride):
        """Fails the first such call of the job, then the next, until there is none left to fail."""
        earlier = (self.folder / saved).read_bytes()
        files = self.files()
        for call in calls:
            for at in itertools.count(1, stride if call == "write" else 1):
                prefixes = [[]] * ranks
                prefixes[rank] = ["env", PRELOAD, f"FAIL_CALL={call}", f"FAIL_AT={at}"]
                code, messages = self.launch(prefixes, *job)
                case = f"{call} {at} on rank {rank} of {ranks}: {messages}"
                if "injected" not in self.files():
                    self.assertTrue(code == 0 and at > 1, case)
                    self.write(saved, earlier)
                    break
                (self.folder / "injected").unlink()
                # HDF5 tries to open a file before it creates it, and MPICH tries again.
                if code == 0:
                    self.assertEqual(call, "open", case)
                    np.testing.assert_array_equal(read(self.folder / saved, "adjacency/columns"),
                                                  read(self.folder / "whole.h5",
                                                       "adjacency/columns"))
                    self.assertEqual(self.json("inspect", "--input", saved)["nodes"], 301)
                    self.write(saved, earlier)
                    continue
                self.assertIn(code, (1, 2), case)
                failures = [line for line in messages if line.startswith("ucmf_mpi: ")]
                self.assertEqual(len(failures), 1, case)
                self.assertIn(saved, failures[0], case)
                self.assertEqual((self.folder / saved).read_bytes(), earlier, case)
                self.assertEqual(self.files(), files, case)

    def test_a_failed_system_call_gives_one_message_and_keeps_the_earlier_file(self):
        job = ["generate", "--nodes", "301", "--edges", "900",
               "--output", "graph.h5", "--overwrite"]
        self.ucmf(*job[:-2], "whole.h5")
        stride = int(os.environ.get("UCMF_FAULT_STRIDE", 3))  # 1 fails every single write.
        calls = ["open", "write", "sync", "rename"]
        self.fail_each_call(job, "graph.h5", calls, rank=0, ranks=1, stride=stride)
        self.fail_each_call(job, "graph.h5", calls, rank=0, ranks=2, stride=stride)
        self.fail_each_call(job, "graph.h5", calls[:3], rank=1, ranks=2, stride=stride)


if __name__ == "__main__":
    main()

"""Submits the batch scripts to a real SLURM. Run through with_slurm.sh."""
import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from program import PROGRAM, SOURCE, ProgramTest, main
from running import ENDLESS, ranks_in, read, wait_for

BRIEF = ["--max-cycles", "3"]
LONG = ["--patience", "0", "--max-cycles", "800"]
SAVE_OFTEN = ["--checkpoint-interval", "0.05"]
METHODS = ["random", "metis", "parallel"]
TWO_BY_TWO = ["-N2", "--ntasks-per-node=2"]


def output_of(*words, **options):
    return subprocess.check_output([str(word) for word in words], text=True, **options).strip()


def field(job, name):
    return re.search(rf"\b{name}=(\S+)", output_of("scontrol", "show", "job", job))[1]


def is_frozen_and_unsignalled(process):
    status = Path(f"/proc/{process}/status").read_text()
    pending = int(re.search(r"ShdPnd:\s+(\w+)", status)[1], 16)
    return "T (stopped)" in status and not pending >> (signal.SIGUSR1 - 1) & 1


class Slurm(ProgramTest):
    """The scripts, the working folder, the graph and the outputs all have spaces in their paths."""

    def setUp(self):
        super().setUp()
        if "MPICH" in self.ucmf("--version").stdout:
            self.skipTest("srun starts Debian's MPICH as separate jobs of one rank")
        self.scripts = shutil.copytree(SOURCE / "jobs", self.folder / "our jobs") / "slurm"
        self.folder /= "my work"
        self.folder.mkdir()
        self.ucmf("generate", "--output", "a graph.h5")
        self.addCleanup(subprocess.run, ["scancel", "--user=root"])
        self.environment = dict(os.environ, SLURM_WAIT="5")

    def submit(self, script, *arguments, sbatch=()):
        return output_of("sbatch", "--parsable", *sbatch, self.scripts / script, *arguments,
                         cwd=self.folder, env=self.environment)

    def logs(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("slurm-*.out")))

    def finish(self, job, exit_code=0):
        """Waits for every job, and spares a requeued one the two minutes that SLURM holds it."""
        def queue_is_empty():
            queue = output_of("squeue", "--noheader", "--format=%i %r").splitlines()
            for held in (line.split()[0] for line in queue if line.endswith(" BeginTime")):
                time.sleep(2)  # slurmd refuses a start in the second in which it ended the job.
                subprocess.run(["scontrol", "update", f"JobId={held}", "StartTime=now"])
            return not queue

        wait_for(queue_is_empty, "the jobs to end", pause=0.5)
        if exit_code is not None:
            self.assertEqual(field(job, "ExitCode"), f"{exit_code}:0", self.logs())

    def ranks_of(self, result):
        return len(read(self.folder / result, "partition/nodes"))

    def wait_for_checkpoint(self, result):
        wait_for((self.folder / f"{result}.checkpoint").exists, f"the checkpoint of {result}")

    @contextmanager
    def frozen_until_warned(self, result):
        """Holds the ranks in mid-training until SIGUSR1 comes, on a machine of any speed."""
        self.wait_for_checkpoint(result)
        ranks = ranks_in(self.folder)
        for rank in ranks:
            os.kill(rank, signal.SIGSTOP)
        wait_for(lambda: is_frozen_and_unsignalled(ranks[0]), "the ranks to freeze")
        yield
        wait_for(lambda: not is_frozen_and_unsignalled(ranks[0]), "the warning")
        for rank in ranks_in(self.folder):
            os.kill(rank, signal.SIGCONT)

    def test_a_job_out_of_time_saves_requeues_and_ends_as_an_unbroken_one(self):
        job = self.submit("train.sbatch", "a graph.h5", "a result.h5", *LONG, *SAVE_OFTEN,
                          sbatch=["--time=4"])
        with self.frozen_until_warned("a result.h5"):
            print("waiting up to a minute for SLURM's warning", flush=True)
        self.finish(job)

        self.assertIn("Going on from a result.h5.checkpoint", self.logs())
        self.ucmf("--input", "a graph.h5", "--output", "unbroken.h5", *LONG, ranks=2)
        np.testing.assert_array_equal(read(self.folder / "a result.h5", "embeddings"),
                                      read(self.folder / "unbroken.h5", "embeddings"))

    def test_every_way_to_give_a_size_is_followed(self):
        sizes = {4: TWO_BY_TWO, 5: ["-n5"], 2: []}
        jobs = [self.submit("train.sbatch", "demo", f"{ranks}.h5", *BRIEF, sbatch=options)
                for ranks, options in sizes.items()]
        for job, ranks in zip(jobs, sizes):
            self.finish(job)
            self.assertEqual(self.ranks_of(f"{ranks}.h5"), ranks)

    def test_what_the_site_sets_reaches_the_ranks_under_export_none(self):
        with open(self.scripts / "site.sh", "a") as site:
            for name, value in self.environment.items():
                if name.startswith(("OMPI_", "PMIX_", "HWLOC_", "ASAN_", "UCMF", "SLURM_CONF")):
                    print(f"export {name}={shlex.quote(value)}", file=site)
            print("export UCMF_TEAM_SIZE=many", file=site)
        job = self.submit("train.sbatch", "demo", "r.h5", *BRIEF, sbatch=["--export=NONE"])
        self.finish(job, exit_code=2)
        self.assertIn("UCMF_TEAM_SIZE must be", self.logs())

    def test_a_cancelled_job_saves_and_is_not_requeued(self):
        job = self.submit("train.sbatch", "demo", "r.h5", *ENDLESS, sbatch=TWO_BY_TWO)
        wait_for(lambda: "Training" in self.logs(), "the training to start")
        output_of("scancel", job)
        self.finish(job, exit_code=None)
        self.assertEqual((field(job, "JobState"), field(job, "Restarts")), ("CANCELLED", "0"))
        self.assertTrue((self.folder / "r.h5.checkpoint").exists(), self.logs())

    def test_ctrl_c_on_one_rank_leaves_a_checkpoint_that_resumes(self):
        job = self.submit("train.sbatch", "a graph.h5", "r.h5", "--patience", "0", "--max-cycles",
                          "100", *SAVE_OFTEN, sbatch=TWO_BY_TWO)
        self.wait_for_checkpoint("r.h5")
        os.kill(ranks_in(self.folder)[-1], signal.SIGINT)
        self.finish(job)
        self.assertRegex(self.logs(), "(?s)stopped at cycle.*Going on from r.h5.checkpoint")
        self.assertEqual(self.ranks_of("r.h5"), 4)

    def test_the_sites_file_is_read_and_limits_requeues(self):
        self.environment["UCMF_SITE"] = str(self.write("my site.sh", "UCMF_MAX_REQUEUES=0\n"))
        job = self.submit("train.sbatch", "demo", "r.h5", *ENDLESS, *SAVE_OFTEN, sbatch=["-n1"])
        self.wait_for_checkpoint("r.h5")
        output_of("scancel", "--signal=USR1", job)
        self.finish(job, exit_code=75)
        self.assertIn("Not requeued", self.logs())

    def test_a_warning_between_steps_is_not_lost(self):
        self.environment["UCMF_SITE"] = str(
            self.write("site.sh", "[[ $SLURM_RESTART_COUNT ]] || kill -USR1 $$\n"))
        job = self.submit("train.sbatch", "demo", "r.h5", *BRIEF)
        self.finish(job)
        self.assertEqual(field(job, "Restarts"), "1")

    def test_a_dead_rank_fails_the_job(self):
        job = self.submit("train.sbatch", "demo", "r.h5", *ENDLESS, *SAVE_OFTEN)
        self.wait_for_checkpoint("r.h5")
        os.kill(ranks_in(self.folder)[-1], signal.SIGKILL)
        self.finish(job, exit_code=None)
        self.assertEqual((field(job, "JobState"), field(job, "Restarts")), ("FAILED", "0"))

    def test_bad_input_fails_the_job_with_its_cause(self):
        self.finish(self.submit("train.sbatch", "no graph.h5", "r.h5"), exit_code=2)
        self.assertRegex(self.logs(), "ucmf_mpi: .*no graph.h5")
        self.finish(self.submit("train.sbatch", "demo", "--dim", "8"), exit_code=2)
        self.assertIn("usage: train.sbatch GRAPH RESULT.h5", self.logs())

    def test_the_comparison_leaves_its_page_though_a_task_is_requeued(self):
        job = self.submit("compare_partitions.sbatch", "a graph.h5", "a folder", *LONG, *SAVE_OFTEN,
                          sbatch=["--array=0-2%1"])
        with self.frozen_until_warned("a folder/metis.h5"):
            output_of("scancel", "--signal=USR1", f"{job}_1")
        self.finish(job)

        self.assertEqual([field(f"{job}_{task}", "Restarts") for task in range(3)], ["0", "1", "0"])
        folder = self.folder / "a folder"
        self.assertLess(read(folder / "metis.h5", "partition/edge_cut"),
                        read(folder / "random.h5", "partition/edge_cut"))
        page = (folder / "comparison.html").read_text()
        for name in METHODS:
            self.assertIn(f"</i>{name} </td>", page)

    def test_the_comparison_takes_the_whole_allocation(self):
        self.finish(self.submit("compare_partitions.sbatch", "demo", "out", *BRIEF,
                                sbatch=TWO_BY_TWO))
        self.assertEqual([self.ranks_of(f"out/{name}.h5") for name in METHODS], [4, 4, 4])
        self.assertTrue((self.folder / "out/comparison.html").exists(), self.logs())

    def test_the_sweep_doubles_up_to_its_allocation_and_packs_small_runs(self):
        witness = self.write("witness", '#!/bin/sh\necho "$SLURM_NTASKS $(hostname)" >>hosts\n'
                                        f'exec "{PROGRAM}" "$@"\n')
        witness.chmod(0o755)
        self.environment["UCMF"] = str(witness)
        self.finish(self.submit("scaling.sbatch", "a graph.h5", "a sweep", *BRIEF,
                                sbatch=TWO_BY_TWO))
        places = set((self.folder / "hosts").read_text().splitlines())
        for ranks, nodes in {1: 1, 2: 1, 4: 2}.items():
            self.assertEqual(self.ranks_of(f"a sweep/ranks-{ranks}.h5"), ranks)
            self.assertEqual(sum(place.startswith(f"{ranks} ") for place in places), nodes)
            self.assertIn(f"ranks-{ranks}", (self.folder / "a sweep/scaling.html").read_text())

    def test_the_papers_array_deals_out_its_cells_and_leaves_its_page(self):
        (self.folder / "my data").mkdir()
        shutil.copy(self.folder / "a graph.h5", self.folder / "my data/Flickr.mat")
        cells = ["flickr-ucmf", "flickr-ucmf-distributed", "flickr-ucmf-featureless"]
        self.finish(self.submit("reproduce_paper.sbatch", "my data", "--quick", "--output=a folder",
                                *(f"--only={cell}" for cell in cells),
                                sbatch=["--array=0-1", *TWO_BY_TWO]))
        folder = self.folder / "a folder"
        self.assertEqual(sorted(path.stem for path in folder.glob("*.h5")), cells)
        self.assertEqual([self.ranks_of(f"a folder/{cell}.h5") for cell in cells], [4, 2, 4])
        self.assertTrue((folder / "paper.html").exists(), self.logs())


if __name__ == "__main__":
    main()

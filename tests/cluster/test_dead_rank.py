"""A rank that dies ends the job, and the checkpoint outlives it."""
import os
import signal
import subprocess

from program import ProgramTest, command, main
from running import ENDLESS, ranks_in, wait_for

TRAIN = ["train", "--input", "demo", "--output", "result.h5", *ENDLESS,
         "--checkpoint", "saved.h5", "--checkpoint-interval", "0.05"]


class DeadRank(ProgramTest):
    def start(self):
        """Returns once the job has saved a checkpoint of its own."""
        saved = self.folder / "saved.h5"

        def last_save():
            return saved.stat().st_mtime_ns if saved.exists() else None

        before = last_save()
        job = subprocess.Popen(command(*TRAIN, ranks=2), cwd=self.folder, stdin=subprocess.DEVNULL)
        self.addCleanup(job.wait)
        self.addCleanup(job.terminate)
        wait_for(lambda: last_save() != before or job.poll() is not None, "a checkpoint")
        self.assertIsNone(job.poll())
        return job

    def test_the_death_of_either_rank_ends_the_job(self):
        for victim in (0, 1):  # The second job goes on from what the first one left.
            job = self.start()
            os.kill(ranks_in(self.folder)[victim], signal.SIGKILL)
            self.assertNotIn(job.wait(timeout=300), (0, 75))
            wait_for(lambda: not ranks_in(self.folder), "the other rank to end")
            self.assertFalse((self.folder / "result.h5").exists())


if __name__ == "__main__":
    main()

"""jobs/compare_partitions.sh, on results that the program really trained."""
import subprocess

from program import SOURCE, ProgramTest, main


class ComparePartitionsTest(ProgramTest):
    def script(self, *arguments, code=0):
        done = subprocess.run([SOURCE / "jobs/compare_partitions.sh", *arguments], cwd=self.folder,
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return done

    def test_leaves_a_page_on_which_a_small_cut_exchanges_less(self):
        self.ucmf("generate", "--nodes", 600, "--edges", 3000, "--features", 50, "--classes", 4,
                  "--homophily", 0.9, "--output", "my graph.h5")
        arguments = ("my graph.h5", "--runs", "2", "--max-cycles", "5")
        self.assertIn("no significant difference", self.script(*arguments).stdout)
        folder = self.folder / "comparison-my graph.h5-2"
        self.assertIn("by class", (folder / "comparison.html").read_text())
        report = self.json("report", folder / "random.h5", folder / "metis.h5",
                           folder / "parallel.h5")
        random, metis, parallel = report["results"]
        self.assertEqual(report["differing_options"], ["partition"])
        self.assertRegex(report["finding"][1], "^Over the whole job, .* where random .* less")
        self.assertLess(metis["sent_bytes"], random["sent_bytes"])
        self.assertEqual((metis["ranks"], metis["runs"]), (2, 2))
        for cut in metis, parallel:
            self.assertLess(cut["exchange_bytes_per_step"], random["exchange_bytes_per_step"])
        self.assertIn("pass --overwrite", self.script(*arguments, code=2).stderr)

    def test_metis_can_be_left_out_and_the_time_to_partition_counts(self):
        done = self.script("demo", "3", "--methods", "random,parallel", "--output", "out",
                           "--runs", "1", "--max-cycles", "2", "--context", "none")
        self.assertEqual(sorted(path.name for path in (self.folder / "out").iterdir()),
                         ["comparison.html", "parallel.h5", "random.h5"])
        self.assertIn("From reading to writing", " ".join(done.stdout.split()))
        self.assertIn("partitioning", (self.folder / "out/comparison.html").read_text().lower())

    def test_bad_input_leaves_nothing(self):
        self.assertIn("RANKS must be 2 or more", self.script("demo", "1", code=2).stderr)
        self.assertIn("set by this script", self.script("demo", "--partition=x", code=2).stderr)
        self.assertIn("two or three", self.script("demo", "--methods", "metis", code=2).stderr)
        self.assertIn("twice", self.script("demo", "--methods=metis,metis", code=2).stderr)
        self.assertIn("missing.txt", self.script("missing.txt", code=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    main()

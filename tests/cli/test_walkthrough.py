"""The commands of the README and of the worked example run as they are written."""
import csv
import os
import re
import shutil
import subprocess

from program import PROGRAM, SOURCE, ProgramTest, main


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (SOURCE / page).read_text(), re.DOTALL)


class Walkthrough(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "build").mkdir()
        (self.folder / "build/ucmf_mpi").symlink_to(PROGRAM)
        (self.folder / "docs").symlink_to(SOURCE / "docs")

    def shell(self, commands):
        script = 'mpirun() { command "$MPIEXEC" "$@" </dev/null; }\n' + "".join(commands)
        done = subprocess.run(["bash", "-ec", script], cwd=self.folder, env=os.environ, text=True,
                              capture_output=True, timeout=600, stdin=subprocess.DEVNULL)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_the_worked_example(self):
        output = self.shell(blocks("docs/example.md", "sh"))
        files, inspected, summary = blocks("docs/example.md", "text")[:3]
        for shown in files, inspected, summary.splitlines()[0]:
            self.assertIn(shown, output)
        self.assertGreater(float(re.search(r"test accuracy +([\d.]+)", output)[1]), 90)
        with open(self.folder / "plans.csv") as file:
            self.assertEqual(sum(not row["label"] for row in csv.DictReader(file)), 59)
        self.assertIn(blocks("docs/example.md", "text")[5], output)
        self.assertGreater(float(re.search(r"test r2 +([\d.]+)", output)[1]), 0.6)

    def test_from_ratings_to_recommendations(self):
        output = self.shell(blocks("docs/links.md", "sh"))
        self.assertIn(blocks("docs/links.md", "text")[0],
                      (SOURCE / "docs/example/ratings.csv").read_text())
        self.assertIn(blocks("docs/links.md", "text")[1].splitlines()[0], output)
        with open(self.folder / "recommended.csv") as file:
            genres = [row["target"].split("-")[0] for row in csv.DictReader(file)
                      if int(row["source"][-2:]) % 4 == 0]
        self.assertGreater(genres.count("right:space"), 0.8 * len(genres))

    def test_the_readme_on_the_demo_graph(self):
        output = self.shell(block for block in blocks("README.md", "sh") if "demo.h5" in block)
        self.assertGreater(float(re.search(r"test accuracy +([\d.]+)", output)[1]), 90)
        self.assertRegex(output, "edge cut .* metis on 2 ranks")

    def test_the_readme_on_your_own_graph(self):
        shutil.copytree(SOURCE / "docs/example", self.folder, dirs_exist_ok=True)
        self.shell(block for block in blocks("README.md", "sh") if "edges.csv" in block)
        for table in "classes.csv", "embeddings.csv":
            self.assertEqual(len((self.folder / table).read_text().splitlines()), 241)


if __name__ == "__main__":
    main()

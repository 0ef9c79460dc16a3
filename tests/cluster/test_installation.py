"""The installed program, moved to a folder with a space in its name, and the Debian package."""
import os
import re
import shutil
import subprocess
import unittest

import h5py
from program import SOURCE, ProgramTest, main

BUILD = os.environ["UCMF_BUILD"]


class Installation(ProgramTest):
    def run_here(self, *words, code=0):
        environment = {name: value for name, value in os.environ.items() if name != "UCMF"}
        done = subprocess.run(words, cwd=self.folder, env=environment, text=True,
                              capture_output=True, stdin=subprocess.DEVNULL, timeout=600)
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def install(self):
        self.run_here(os.environ["CMAKE"], "--install", BUILD, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved here").resolve()
        self.program = self.prefix / "bin/ucmf_mpi"
        self.jobs = self.prefix / "share/ucmf_mpi/jobs"

    def dimension_with(self, settings):
        self.run_here(self.program, "--input", "demo", "--config", settings, "--max-cycles", "1",
                      "--output", "result.h5", "--overwrite")
        with h5py.File(self.folder / "result.h5") as result:
            return result["embeddings"].shape[1]

    def test_version_names_the_build(self):
        self.install()
        first, *rest = self.run_here(self.program, "--version").splitlines()
        self.assertRegex(first, r"^ucmf_mpi \d+\.\d+\.\d+$")
        rows = dict(line.split(maxsplit=1) for line in rest)
        self.assertEqual(list(rows), ["commit", "MPI", "HDF5", "METIS", "SIMD", "jobs"])
        self.assertRegex(rows["commit"], r"^([0-9a-f]{7,}(-dirty)?|unknown)$")
        self.assertEqual(rows["jobs"], str(self.jobs))

    def test_installed_settings_are_found_and_local_ones_win(self):
        self.install()
        self.assertEqual((self.jobs / "paper/cora.cfg").read_bytes(),
                         (SOURCE / "jobs/paper/cora.cfg").read_bytes())
        (self.jobs / "paper/cora.cfg").write_text("dim = 11\n")
        self.assertEqual(self.dimension_with("paper/cora.cfg"), 11)
        self.assertEqual(self.dimension_with("jobs/paper/cora.cfg"), 11)
        (self.folder / "paper").mkdir()
        self.write("paper/cora.cfg", "dim = 7\n")
        self.assertEqual(self.dimension_with("paper/cora.cfg"), 7)
        self.assertIn("cannot read the settings file paper/none.cfg", self.run_here(
            self.program, "--input", "demo", "--config", "paper/none.cfg", code=2))

    def test_installed_scripts_launch_the_installed_program(self):
        self.install()
        script = 'source "$0"; launch 2 "$ucmf" --version'
        self.assertIn(str(self.jobs), self.run_here("bash", "-c", script, self.jobs / "lib.sh"))

    def test_the_man_page_has_every_option_of_every_command(self):
        self.install()
        page = (self.prefix / "share/man/man1/ucmf_mpi.1").read_text().replace("\\-", "-")
        sections = {text.split()[1]: text for text in page.split("\n.SS ")[1:]}
        commands = re.findall(r"^  ([a-z]+)  ", self.ucmf("--help").stdout, re.MULTILINE)
        self.assertIn("train", commands)
        self.assertEqual(len(sections), len(commands))
        for name, section in zip(commands, sections.values()):
            described = re.findall(r"^  (--[\w-]+)", self.ucmf(name, "--help").stdout, re.MULTILINE)
            self.assertEqual(re.findall(r"^\.TP\n\\fB(--[\w-]+)", section, re.MULTILINE), described)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"),
                         "the Debian packages dpkg-dev and file are not installed")
    def test_the_package_depends_on_its_libraries_and_a_launcher(self):
        self.install()
        if re.search(r"=> /(?!lib|usr/lib)", self.run_here("ldd", self.program)):
            self.skipTest("some libraries do not come from Debian's packages")
        self.run_here(os.environ["CPACK"], "--config", f"{BUILD}/CPackConfig.cmake", "-B", ".")
        [package] = self.folder.glob("ucmf-mpi_*.deb")
        depends = self.run_here("dpkg-deb", "--field", package, "Depends")
        for needed in (r"\b(openmpi-bin|mpich)(,|$)", "libhdf5-(openmpi|mpich)", "libmetis"):
            self.assertRegex(depends, needed)
        self.run_here("dpkg-deb", "--extract", package, "root")
        self.assertIn("root/usr/share/ucmf_mpi/jobs",
                      self.run_here(self.folder / "root/usr/bin/ucmf_mpi", "--version"))


if __name__ == "__main__":
    main()

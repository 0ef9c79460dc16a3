"""Runs the built program as a user would. CTest sets the environment that this reads."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["UCMF"]
SOURCE = Path(os.environ["UCMF_SOURCE"])
DATA = Path(os.environ["UCMF_TEST_DATA"]) if os.environ.get("UCMF_TEST_DATA") else None
SKIPPED = 77

needs_data = unittest.skipUnless(DATA, "no folder of real graphs was given (UCMF_TEST_DATA)")


def command(*arguments, ranks=1):
    launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
    return launcher + [PROGRAM] + [str(argument) for argument in arguments]


class ProgramTest(unittest.TestCase):
    """Each test runs the program inside a new folder, `self.folder`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="ucmf-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def ucmf(self, *arguments, ranks=1, code=0):
        done = subprocess.run(command(*arguments, ranks=ranks), cwd=self.folder, text=True,
                              capture_output=True, errors="replace", timeout=600,
                              stdin=subprocess.DEVNULL)
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return done

    def json(self, *arguments, ranks=1):
        return json.loads(self.ucmf(*arguments, "--json", ranks=ranks).stdout)

    def refused(self, cause, *arguments, ranks=1, code=2):
        """Expects one message, which names the cause."""
        errors = self.ucmf(*arguments, ranks=ranks, code=code).stderr
        messages = [line for line in errors.splitlines() if line.startswith("ucmf_mpi: ")]
        self.assertEqual(len(messages), 1, errors)
        self.assertIn(cause, messages[0])


def main():
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful():
        sys.exit(1)
    sys.exit(SKIPPED if len(result.skipped) >= result.testsRun else 0)

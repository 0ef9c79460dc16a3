"""jobs/get_datasets.sh against a server on this machine. The real download is never tried."""
import functools
import hashlib
import http.server
import os
import shutil
import subprocess
import threading
import unittest

from program import DATA, SOURCE, ProgramTest, main, needs_data

LISTED = [line.split() for line in (SOURCE / "jobs/paper/datasets.txt").read_text().splitlines()
          if not line.startswith("#")]


def blob_id(content):
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_request(self, *_):
        self.server.requests.append(self.path)


@unittest.skipUnless(shutil.which("curl") or shutil.which("wget"), "there is no curl or wget")
class GetDatasetsTest(ProgramTest):
    def setUp(self):
        """Serves small stand-ins at the real addresses, to a copy of the script that lists them."""
        super().setUp()
        self.jobs, self.site, self.data = (self.folder / name for name in ("j", "site", "my data"))
        shutil.copytree(SOURCE / "jobs", self.jobs)
        lines = []
        for _, name, address in LISTED:
            (self.site / address).parent.mkdir(parents=True, exist_ok=True)
            (self.site / address).write_text(name)
            lines.append(f"{blob_id(name.encode())} {name} {address}\n")
        (self.jobs / "paper/datasets.txt").write_text("".join(lines))
        self.server = http.server.HTTPServer(
            ("127.0.0.1", 0), functools.partial(Handler, directory=self.site))
        self.server.requests = []
        threading.Thread(target=self.server.serve_forever, daemon=True).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)

    def fetch(self, code=0):
        self.server.requests.clear()
        done = subprocess.run(
            [self.jobs / "get_datasets.sh", self.data,
             f"http://127.0.0.1:{self.server.server_port}/"],
            env={**os.environ, "no_proxy": "127.0.0.1"}, capture_output=True, text=True)
        self.assertEqual(done.returncode, code, done.stderr)
        self.assertEqual(list(self.data.glob("*/*.partial")), [])
        return done.stderr

    def test_fetches_each_file_once(self):
        self.fetch()
        self.assertEqual(len(LISTED), 3 * 8 + 2)
        for _, name, _ in LISTED:
            self.assertEqual((self.data / name).read_text(), name)
        self.fetch()
        self.assertEqual(self.server.requests, [])

    def test_goes_on_after_a_missing_or_wrong_file(self):
        _, name, address = LISTED[3]
        (self.site / address).unlink()
        self.assertIn("cannot download", self.fetch(code=1))
        (self.site / address).write_text("tampered")
        self.assertIn(f"{name} arrived with other content", self.fetch(code=1))
        self.assertFalse((self.data / name).exists())
        (self.site / address).write_text(name)
        self.fetch()
        self.assertEqual(self.server.requests, ["/" + address])

    def test_keeps_a_users_own_file(self):
        self.fetch()
        own = self.data / LISTED[0][1]
        own.write_text("mine")
        self.assertIn("is not the authors' file", self.fetch(code=1))
        self.assertEqual(own.read_text(), "mine")

    @needs_data
    def test_the_listed_ids_are_those_of_the_real_files(self):
        differing = {name for expected, name, _ in LISTED
                     if blob_id((DATA / name).read_bytes()) != expected}
        # Mirrors with a limit on file size hold a re-saved copy of this one.
        self.assertLessEqual(differing, {"planetoid/ind.pubmed.allx"})


if __name__ == "__main__":
    main()

"""A file is read rightly, or the user is asked, and every answer that is offered works.

cases/reading/cases.tsv gives for each file the right counts, the word that a refusal must have if
one will do, and a word that a note must have.
"""
import csv
import json
import os
import re
import subprocess

import numpy as np

from made_up import communities, tastes
from program import SOURCE, command, main
from reading import ReadingTest

CASES = SOURCE / "tests/cli/cases/reading"
OFFER = re.compile(r"^  With (.*?): (\d+) nodes?, (\d+) edges?", re.MULTILINE)


def rows_of(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


class Questions(ReadingTest):
    def readings(self, *arguments, folder=None):
        """What was said, and the graph under each set of flags: none, or each that is offered."""
        def inspect(*more):
            return subprocess.run(command("inspect", "--json", *arguments, *more), text=True,
                                  cwd=folder or self.folder, capture_output=True, timeout=600)

        done = inspect()
        if done.returncode == 0:
            return done.stdout, {"": json.loads(done.stdout)}
        self.assertEqual(done.returncode, 2, done.stderr)
        graphs = {}
        for flags, nodes, edges in OFFER.findall(done.stderr):
            followed = inspect(*flags.split())
            self.assertEqual(followed.returncode, 0, followed.stderr)
            graphs[flags] = json.loads(followed.stdout)
            self.assertEqual((graphs[flags]["nodes"], graphs[flags]["edges"]),
                             (int(nodes), int(edges)))
        advised = re.findall(r"--[a-z-]+", done.stderr.splitlines()[0])
        self.assertEqual(set(advised), set(re.findall(r"--[a-z-]+", " ".join(graphs))))
        return done.stderr, graphs

    def offers(self, content):
        graphs = self.readings(self.write("input", content))[1]
        return {flags: (graph["nodes"], graph["edges"]) for flags, graph in graphs.items()}

    def test_the_table_of_cases(self):
        with open(CASES / "cases.tsv") as file:
            cases = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        self.assertEqual(len(cases), 56)
        for case in cases:
            if re.search("parquet|delta", case["arguments"]) and (
                    os.environ.get("UCMF_WITH_PARQUET") != "1"):
                continue
            with self.subTest(case["arguments"]):
                said, graphs = self.readings(*case["arguments"].split(), folder=CASES)
                self.assertIn(case["note"], said)
                if "" not in graphs:
                    self.assertNotEqual(case["refusal"], "no", said)
                    self.assertIn(case["refusal"], said)
                if case["refusal"] in ("GDF", "TGF", "LGL", "UCINET"):
                    continue
                right = {key: json.loads(value)
                         for key, value in (pair.split("=") for pair in case["right"].split())}
                first = next(iter(graphs.values()))
                self.assertEqual({key: first[key] for key in right}, right)

    def test_a_question_shows_rows_of_each_reading(self):
        said = self.readings(CASES / "ends/regulators.tsv")[0]
        self.assertIn("'GENA' to 'GENB', relation '0'", said)
        self.assertIn("'GENA' to 'GENB', weight 0", said)

    def test_a_flag_that_would_not_help_is_not_offered(self):
        slip = "1 2 x\n2 3 4\n3 4 5\n4 5 6\n"
        self.assertEqual(self.offers(slip), {"--ignore-weights": (5, 4)})
        self.assertEqual(self.offers(slip + "5 6 7\n" * 300 + '6 "7\n'), {})

    def test_a_second_doubt_is_settled_in_the_same_advice(self):
        rows = [(n % 9, n * 4 % 9 + 1, "-" if n == 5 else 2.5) for n in range(9)] + [(3, "NULL", 1)]
        self.assertEqual(self.offers(rows_of(rows, ",")),
                         {"--ignore-weights --missing-ends skip": (10, 9),
                          "--ignore-weights --missing-ends keep": (11, 10)})

    def test_sides_that_are_numbered_apart_show_on_any_ranks(self):
        pairs = tastes(9000, 3000, 6, 16)
        sides = (len(set(pairs[:, 0])) + len(set(pairs[:, 1])), len(pairs))
        self.assertEqual(self.offers(rows_of(pairs))["--bipartite"], sides)
        self.assertGreater((self.folder / "input").stat().st_size, 2**20)
        self.refuses("numbered by itself", self.folder / "input", ranks=2)
        self.assertEqual(self.offers("userId,Id\n" + rows_of(pairs * [1, 37], ",")), {"": sides})

    def test_graphs_of_one_kind_get_no_question(self):
        edges = communities(300, 3)[1]
        crawled = np.vstack([edges[edges[:, 0] < 150], edges[edges[:, 1] < 150][:, ::-1], [[5, 5]]])
        tree = [(node, node // 3) for node in range(300)]
        countries = [("NA", "ZA"), ("ZA", "BW"), ("BW", "NA"), ("AO", "NA")]
        words = [("the", "-"), ("-", "of"), ("of", ","), (",", "none")]
        countries += [("NA", f"A{letter}") for letter in "BCDEFG"]
        follows = [("user_id", "friend_id"), *tastes(90, 40, 1, 9)]
        league = [(a, b, 1 + a) for a in range(9) for b in range(a)]
        for rows in crawled, tree, countries, words, follows, [("x", "y", "round"), *league]:
            self.assertEqual(list(self.offers(rows_of(rows, "\t"))), [""], rows[:3])

    def test_an_end_with_a_handful_of_values(self):
        rated = [(user, 1 + (user + item) % 5, item + 500) for user, item in tastes(90, 60, 3, 6)]
        self.assertIn("--source-column 1 --target-column 3 --relation-column 2",
                      self.offers(rows_of(rated)))
        named = [(f"d{drug}", "abc"[drug % 3], f"p{protein}") for drug, _, protein in rated]
        self.assertEqual(len(self.offers("drug_id,category,protein_id\n" + rows_of(named, ","))), 2)

    def test_every_pair_beside_words_for_yes_and_no(self):
        pairs = [(a, b, b == a - 1) for a in range(9) for b in range(a)]
        self.assertEqual(self.offers("ego,alter,tie\n" + rows_of(pairs, ",")),
                         {"--weight-column 3": (9, 8), "--ignore-weights": (9, 36)})

    def test_a_full_matrix_of_ratings_is_no_edge_list(self):
        ratings = np.random.default_rng(0).integers(1, 6, size=(50, 6))
        rows = [("", *"abcdef"), *((user, *row) for user, row in enumerate(ratings))]
        self.assertEqual(self.offers(rows_of(rows, ","))["--format matrix"], (56, 300))

    def test_codes_that_count_from_0_are_no_weights(self):
        triples = np.random.default_rng(0).integers([200, 200, 40], size=(1500, 3))
        self.assertIn("--relation-column 3", self.offers(rows_of(triples)))

    def test_repeats_add_up_alike_on_any_ranks(self):
        self.assertEqual(self.read("a b\na b\nb a\nb c\n", "--repeats", "sum").edges,
                         {("a", "b"): 3, ("b", "c"): 1})
        self.assertEqual(self.read("a b 2\na b 0.5\nb c 1\n", "--repeats", "sum").edges,
                         {("a", "b"): 2.5, ("b", "c"): 1})
        many = rows_of(np.random.default_rng(0).integers(1000, 1400, size=(120_000, 2)))
        graph = self.read(many, "--repeats", "sum")
        self.assertGreater(max(graph.edges.values()), 4)
        self.assertEqual(self.read(many, "--repeats", "sum", ranks=3), graph)


if __name__ == "__main__":
    main()

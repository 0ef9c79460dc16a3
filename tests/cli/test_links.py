"""The links command, judged on edges that are held out here."""
import csv
import io
import subprocess
from collections import defaultdict

import h5py
import numpy as np

from made_up import area_under_curve, communities, tastes, write_tables
from program import ProgramTest, command, main


def text_of(pairs, form="{} {}"):
    return "".join(form.format(*pair) + "\n" for pair in pairs)


def split_communities(nodes=600, classes=30, degree=10):
    """The edges to learn from, and a tenth that is held out."""
    edges = np.unique(np.sort(communities(nodes, classes, degree)[1]), axis=0)
    edges = np.random.default_rng(0).permutation(edges)
    return edges[len(edges) // 10:], edges[:len(edges) // 10]


class LinksTest(ProgramTest):
    def table(self, header, *options, ranks=1):
        self.done = self.ucmf("links", *options, ranks=ranks)
        first, *rows = csv.reader(io.StringIO(self.done.stdout))
        self.assertEqual(",".join(first), header)
        return rows

    def lists(self, *options, ranks=1):
        """Each source's targets. Their ranks count from 1, and their scores fall."""
        found = defaultdict(list)
        for source, *rest in self.table("source,target,rank,score", *options, ranks=ranks):
            found[source].append(rest)
        for rows in found.values():
            self.assertEqual([int(row[1]) for row in rows], list(range(1, len(rows) + 1)))
            scores = [float(row[2]) for row in rows]
            self.assertEqual(scores, sorted(scores, reverse=True))
        return {source: [row[0] for row in rows] for source, rows in found.items()}

    def scores(self, pairs, *options, ranks=1):
        rows = self.table("source,target,score", *options, "--pairs",
                          self.write("pairs.txt", text_of(pairs)), ranks=ranks)
        self.assertEqual([row[:2] for row in rows], [list(map(str, pair)) for pair in pairs])
        return np.array([float(row[2]) for row in rows])

    def assert_all_new(self, lists, edges, length):
        known = {frozenset(map(str, edge)) for edge in edges}
        for source, targets in lists.items():
            self.assertEqual(len(set(targets) - {source}), length, source)
            self.assertFalse(known & {frozenset((source, target)) for target in targets})


class OneKind(LinksTest):
    def test_lists_find_held_out_edges_on_any_ranks(self):
        known, held = split_communities()
        graph = write_tables(self, "g", known)
        lists = self.lists(*graph, "--top", 10)
        self.assertRegex(self.done.stderr, r"resource allocation: recall at 10 \d")
        self.assertEqual(len(lists), 600)
        self.assert_all_new(lists, known, 10)
        # A node has about 12 others of its class left, and 90% of the edges stay within one.
        self.assertGreater(np.mean([str(b) in lists[str(a)] for a, b in held]), 0.6)
        alone = self.done.stdout
        self.assertEqual(self.ucmf("links", *graph, "--top", 10, ranks=3).stdout, alone)
        chosen = self.lists(*graph, "--to", 7, "--to", "3.0", ranks=2)
        self.assertEqual(list(chosen.items()), [("7", lists["7"]), ("3", lists["3"])])

    def test_pairs_are_told_from_non_edges_whichever_end_is_first(self):
        known, held = split_communities()
        graph = write_tables(self, "g", known)
        others = np.random.default_rng(1).integers(600, size=held.shape)
        pairs = np.vstack([held, others, held[:, ::-1], [[4, 4]]]).tolist()
        scores = self.scores(pairs, *graph)
        self.assertRegex(self.done.stderr, r"resource allocation: AUC \d")
        edges, non_edges, turned = np.split(scores[:-1], 3)
        self.assertGreater(area_under_curve(edges, non_edges), 0.9)
        np.testing.assert_array_equal(edges, turned)
        self.assertEqual(scores[-1], -1000)
        np.testing.assert_array_equal(self.scores(pairs, *graph, ranks=3), scores)

    def test_features_place_a_node_without_edges(self):
        labels, edges = communities(900, 6, degree=2, homophily=1)
        features = np.eye(6)[labels] + np.random.default_rng(0).normal(0, 0.1, (900, 6))
        graph = write_tables(self, "g", edges[edges.min(axis=1) >= 30], features=features)
        lists = self.lists(*graph, "--top", 5)
        alike = [labels[int(other)] == labels[node] for node in range(30)
                 for other in lists[str(node)]]
        self.assertEqual(len(alike), 150)
        self.assertGreater(np.mean(alike), 0.9)
        self.assertEqual(self.lists(*graph, "--top", 5, ranks=2), lists)

    def test_no_note_follows_the_table_under_a_launcher_that_would_mix_them(self):
        graph = write_tables(self, "g", split_communities()[0])
        alone = self.ucmf("links", *graph)
        launch = command("links", *graph, ranks=2)
        # The mark of OpenMPI 5's mpirun. One stream for both shows their order.
        launch[3:3] = ["sh", "-c", 'PRTE_LAUNCHED=1 exec "$@" 2>&1', "sh"]
        done = subprocess.run(launch, cwd=self.folder, text=True, capture_output=True,
                              timeout=600, stdin=subprocess.DEVNULL, check=True)
        self.assertIn("baseline", alone.stderr)
        self.assertEqual(done.stdout, alone.stderr + alone.stdout)

    def test_the_direction_of_a_pair_counts_where_edges_have_one(self):
        random = np.random.default_rng(0)
        standing = random.permutation(400)
        edges = np.unique(np.sort(random.integers(400, size=(5000, 2))), axis=0)
        edges = random.permutation(standing[edges[edges[:, 0] != edges[:, 1]]])
        graph = write_tables(self, "g", edges[300:])
        pairs = np.vstack([edges[:300], edges[:300, ::-1]]).tolist()
        along, against = np.split(self.scores(pairs, *graph), 2)
        self.assertGreater(np.mean(along > against), 0.85)
        np.testing.assert_array_equal(
            *np.split(self.scores(pairs, *graph, "--direction", "ignore"), 2))

    def test_a_star_and_graphs_too_small_to_measure(self):
        star = [(0, leaf) for leaf in range(1, 5001)]
        lists = self.lists(self.write("star", text_of(star)), "--top", 3, ranks=2)
        self.assertEqual(len(lists), 5000)  # The hub has no link left to gain.
        self.assert_all_new(lists, star, 3)
        path = self.write("path", '"a,b",c\nc,=d\n=d,e\n')
        lists = self.lists(path, "--header", "none", "--top", 2**31 - 1, ranks=3)
        self.assertEqual(lists, {"a,b": ["'=d", "e"], "c": ["e"], "'=d": ["a,b"],
                                 "e": ["c", "a,b"]})
        self.assertEqual(self.lists(self.write("clique", "0 1\n1 2\n0 2\n")), {})

    def test_bad_input(self):
        self.write("g", "0 1\n1 2\n")
        self.write("pairs", "0 2\n0 5\n")
        self.refused("either --pairs, or --top", "links", "g", "--pairs", "pairs", "--top", 3)
        self.refused("--top", "links", "g", "--top", 0)
        self.refused("g has no node '9'", "links", "g", "--to", 9, "--output", "o.csv", ranks=2)
        self.refused("pair 2: g has no node '5'", "links", "g", "--pairs", "pairs", "--output",
                     "o.csv", ranks=2)
        self.refused("would replace an input", "links", "g", "--pairs", "pairs", "--output",
                     "pairs", "--overwrite")
        self.assertFalse(list(self.folder.glob("o.csv*")))


class TwoSides(LinksTest):
    def setUp(self):
        super().setUp()
        pairs = tastes(400, 240, 6, 40)
        self.known, self.held = pairs[len(pairs) // 10:], pairs[:len(pairs) // 10]
        self.flagged = (self.write("flagged", text_of(self.known)), "--bipartite")
        self.unflagged = self.write("unflagged", text_of(self.known, "u{} i{}"))

    def test_each_user_gets_new_items_that_beat_the_popular_ones(self):
        lists = self.lists(*self.flagged, "--top", 10)
        self.assertEqual(set(lists), {f"left:{user}" for user in range(400)})
        self.assertTrue(all(item.startswith("right:") for some in lists.values() for item in some))
        self.assert_all_new(lists, [(f"left:{u}", f"right:{i}") for u, i in self.known], 10)
        self.assertGreater(np.mean([f"right:{i}" in lists[f"left:{u}"] for u, i in self.held]), 0.4)
        on_three = self.lists(*self.flagged, "--top", 10, ranks=3)
        self.assertGreater(np.mean([on_three[user] == lists[user] for user in lists]), 0.98)
        summary = self.json("links", *self.flagged, "--top", 10, "--output", "o.csv")
        self.assertEqual((summary["rows"], summary["baseline"]["method"]), (4000, "popularity"))
        self.assertGreater(summary["recall"], 1.5 * summary["baseline"]["recall"])
        users = self.lists(*self.flagged, "--to", "right:100", "--top", 3)["right:100"]
        self.assertEqual([user[:5] for user in users], ["left:"] * 3)

    def test_sides_are_found_without_a_flag(self):
        lists = self.lists(self.unflagged, "--top", 5)
        self.assertEqual(set(lists), {f"u{user}" for user in range(400)})
        self.assertEqual({item[0] for some in lists.values() for item in some}, {"i"})
        scores = self.scores([("u1", "i7"), ("i7", "u1"), ("u1", "u2")], self.unflagged)
        self.assertEqual(list(scores[1:]), [scores[0], -1000])

    def test_a_header_of_pairs_may_name_the_sides_in_either_order(self):
        graph = self.write("g.csv", "user_id,item_id\n" + text_of(self.known, "{},{}"))
        scores = [self.table("source,target,score", graph, "--pairs", self.write("p", pairs))[0][2]
                  for pairs in ("3,7\n", "item_id,user_id\n7,3\n", "7,3\n")]
        self.assertEqual(scores[0], scores[1])
        self.assertNotEqual(scores[0], scores[2])

    def test_a_note_says_that_ratings_are_not_used(self):
        rows = text_of([(u, i, 1 + (u + i) % 5) for u, i in self.known], "{},{},{}")
        self.lists(self.write("ratings.csv", "user_id,item_id,rating\n" + rows))
        self.assertIn("whatever its weight or rating", self.done.stderr)

    def cosine_auc(self, *options, ranks=1):
        self.ucmf(*options, "--output", "r.h5", "--overwrite", ranks=ranks)
        with h5py.File(self.folder / "r.h5") as file:
            vectors = dict(zip(file["nodes/id"].asstr()[:], file["embeddings"][:]))
        self.vectors = np.array(list(vectors.values()))
        taken = set(map(tuple, np.vstack([self.known, self.held]).tolist()))
        drawn = np.random.default_rng(0).integers([400, 240], size=(2000, 2)).tolist()
        return area_under_curve(*(
            np.array([vectors[f"u{user}"] @ vectors[f"i{item}"] for user, item in pairs])
            for pairs in (self.held, [pair for pair in drawn if tuple(pair) not in taken])))

    def test_default_vectors_rank_links_the_right_way_round(self):
        self.assertGreater(self.cosine_auc(self.unflagged), 0.75)
        alone = self.vectors
        self.cosine_auc(self.unflagged, ranks=2)
        np.testing.assert_allclose(self.vectors, alone, atol=1e-2)
        nearest = self.ucmf("similar", "r.h5", "--to", "u1", "--kind", "right").stdout
        self.assertEqual({line[:4] for line in nearest.split()[1:]}, {"u1,i"})
        self.refused("no kind 'item', but 'left', 'right'", "similar", "r.h5", "--to", "u1",
                     "--kind", "item")
        nearly = self.unflagged.read_text() + text_of((f"u{u}", f"u{u + 6}") for u in range(300))
        self.assertGreater(self.cosine_auc(self.write("nearly", nearly)), 0.75)

    def test_held_out_non_edges_join_the_sides(self):
        summary = self.json(self.unflagged, "--hold-out-edges", 0.1, "--output", "r.h5", ranks=2)
        with h5py.File(self.folder / "r.h5") as file:
            ids = file["nodes/id"].asstr()[:]
            sides = {ids[a][0] + ids[b][0] for a, b in file["held_out/non_edges"][:]}
        self.assertEqual(sides, {"ui"})
        self.assertGreater(summary["link_auc"], summary["popularity_link_auc"])
        self.assertGreater(summary["popularity_link_auc"], 0.55)


if __name__ == "__main__":
    main()

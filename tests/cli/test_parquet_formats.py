"""Parquet files are read in a build with Arrow, and plainly refused in any other."""
import importlib.util
import os
import unittest

import pandas as pd

from program import main
from reading import ReadingTest

WITH_ARROW = os.environ.get("UCMF_WITH_PARQUET") == "1"


class Parquet(ReadingTest):
    def saved(self, name, frame, **options):
        frame.to_parquet(self.folder / name, **options)
        return self.folder / name

    @unittest.skipIf(WITH_ARROW, "this build has Arrow")
    def test_without_arrow_the_refusal_says_so(self):
        self.refuses("built without Apache Arrow; save it as CSV", b"PAR1\x15\x04\0PAR1")

    @unittest.skipUnless(WITH_ARROW and importlib.util.find_spec("pyarrow"), "needs Arrow")
    def test_the_index_of_pandas_and_strings_that_look_missing(self):
        ends = pd.MultiIndex.from_tuples([("null", "x"), ("x", "NaN")], names=["one", "other"])
        edges = self.saved("edges", pd.DataFrame(dict(weight=[2, 3]), index=ends))
        self.assertEqual(self.read(edges).edges, {("null", "x"): 2, ("NaN", "x"): 3})
        lands = self.saved("lands", pd.DataFrame(dict(id=[5, 6, 7], label=["NA", "EU", None])))
        self.assertEqual(self.read("5 6\n6 7\n", labels=lands).labels, {5: "NA", 6: "EU"})
        nodes = pd.DataFrame(dict(age=[30, 40]), index=pd.RangeIndex(5, 7, name="member"))
        self.assertEqual(self.read("5 6\n", features=self.saved("nodes", nodes)).features,
                         {5: [30], 6: [40]})

    @unittest.skipUnless(WITH_ARROW and importlib.util.find_spec("pyarrow"), "needs Arrow")
    def test_tables_are_read_as_their_csv_is(self):
        edges = pd.DataFrame(dict(when=pd.date_range("2024-01-01", periods=3),
                                  who=["a", 'b "x"', "c,d"], whom=['b "x"', "c,d", "a"],
                                  weight=[0.5, 2, 1e-7]))
        nodes = pd.DataFrame(dict(age=[30, None, 50], rich=[True, False, True],
                                  land=pd.Categorical(["FR", "DE", "FR"]),
                                  vector=[[1.5, 2.0], [3.0, 4.0], [5.0, 6.0]],
                                  label=["x", None, "y"]), index=edges.who.values)
        expected = self.read(edges.to_csv(index=False), features=nodes.to_csv())
        self.assertEqual(expected.features['b "x"'], [30, 1, 0, 1, 0, 3, 4])
        features = self.saved("nodes", nodes, compression="zstd")
        self.assertEqual(self.read(self.saved("edges", edges), "--format", "parquet",
                                   features=features), expected)
        (self.folder / "parts").mkdir()
        for at in range(3):
            self.saved(f"parts/part-{at}.parquet", edges[at:at + 1], index=False)
        self.assertEqual(self.read(self.folder / "parts", features=features), expected)
        self.refuses("cannot read it as Parquet", (self.folder / "edges").read_bytes()[:-20])


main()

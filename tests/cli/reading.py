"""What the tests of the readers share: the graph that the program took some files for."""
from types import SimpleNamespace

import h5py
import numpy as np
import scipy.sparse as sp

from program import ProgramTest

ROLES = (None, "train", "val", "test")


def matrix(group, width):
    columns, offsets = group["columns"][:], group["offsets"][:]
    values = group["values"][:] if "values" in group else np.ones(len(columns))
    return sp.csr_matrix((values, columns, offsets), (len(offsets) - 1, width)).toarray()


class ReadingTest(ProgramTest):
    def arguments(self, graph, *flags, **files):
        """Each file is given by its content; the graph may also be a Path."""
        words = list(flags)
        for option, content in dict(input=graph, **files).items():
            is_content = isinstance(content, (str, bytes))
            words += ["--" + option, self.write(option, content) if is_content else content]
        return words

    def read(self, graph, *flags, ranks=1, **files):
        """Plain Python values, keyed by the user's ids."""
        self.ucmf("convert", *self.arguments(graph, *flags, **files), "--output", "graph.h5",
                  "--overwrite", ranks=ranks)
        with h5py.File(self.folder / "graph.h5") as file:
            ids = [name.decode() if isinstance(name, bytes) else name
                   for name in file["nodes/id"][:].tolist()]
            classes = [name.decode() for name in file["classes"][:]]
            adjacency = np.triu(matrix(file["adjacency"], len(ids)))
            features = matrix(file["features"], int(file.attrs["features"]))
            labels = matrix(file["labels"], len(classes))
            splits = file["splits"][:].T if "splits" in file else []
        return SimpleNamespace(
            ids=ids,
            edges={(ids[a], ids[b]): adjacency[a, b] for a, b in zip(*adjacency.nonzero())},
            features={name: row.tolist() for name, row in zip(ids, features) if row.any()},
            labels={name: "+".join(classes[at] for at in row.nonzero()[0])
                    for name, row in zip(ids, labels) if row.any()},
            splits=[{name: ROLES[role] for name, role in zip(ids, split) if role}
                    for split in splits])

    def inspect(self, graph, *flags, **files):
        return self.json("inspect", *self.arguments(graph, *flags, **files))

    def refuses(self, cause, graph, *flags, ranks=1, **files):
        with self.subTest(cause=cause):
            self.refused(cause, "convert", *self.arguments(graph, *flags, **files),
                         "--output", "refused.h5", ranks=ranks)
            self.assertFalse((self.folder / "refused.h5").exists())

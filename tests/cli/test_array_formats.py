"""Graphs that NumPy, SciPy, MATLAB and pickle have saved."""
import collections
import gzip
import io
import os
import pickle

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp

from program import main
from reading import ReadingTest

ADJACENCY = sp.csr_matrix(np.array([[0, 2, 0, 0], [0, 0, 1, 0], [0, 3, 0, 0], [0, 0, 0, 5.]]))
FEATURES = np.array([[1, 0, 0.5], [0, -2, 0], [0, 0, 0], [4, 0, 0]])
LABELS = np.array([1, 0, -1, 1])


def saved(save, *arguments, **named):
    buffer = io.BytesIO()
    save(buffer, *arguments, **named)
    return buffer.getvalue()


def npz(**arrays):
    return saved(np.savez_compressed, **arrays)


def members(prefix, matrix):
    return {prefix + part: getattr(matrix, part) for part in ("data", "indices", "indptr", "shape")}


class MakesFolder:
    def __reduce__(self):
        return os.mkdir, ("ran",)


class ArrayFormats(ReadingTest):
    def check(self, graph, ids=(0, 1, 2, 3), classes="01"):
        a, b, c, d = ids
        self.assertEqual((graph.ids, graph.edges, graph.features, graph.labels),
                         (list(ids), {(a, b): 2, (b, c): 3},
                          {a: [1, 0, 0.5], b: [0, -2, 0], d: [4, 0, 0]},
                          {a: classes[1], b: classes[0], d: classes[1]}))

    def test_npz_of_sparse_matrices(self):
        for adjacency, features in (("adj_", "attr_"), ("adj_matrix.", "attr_matrix.")):
            graph = self.read(npz(**members(adjacency, ADJACENCY), labels=LABELS.astype("i1"),
                                  **members(features, sp.csr_matrix(FEATURES)),
                                  node_names=list("zyéa"), class_names=["no", "yes"],
                                  idx_train=[1], idx_test=[0, 2], metadata=MakesFolder()))
            self.check(graph, "zyéa", ["no", "yes"])
            self.assertEqual(graph.splits, [{"y": "train", "z": "test"}])

    def test_npz_of_edges_and_masks(self):
        edges, masks = np.array([[0, 1], [1, 2], [2, 1]]), np.eye(4, dtype=bool)
        for named in (dict(edges=edges, train_masks=masks[:2], test_masks=masks[[3, 0]]),
                      dict(edge_index=edges.T, train_mask=masks[:2].T, test_mask=masks[[3, 0]].T)):
            graph = self.read(npz(x=FEATURES, y=LABELS, edge_weight=[2, 1, 3], **named))
            self.check(graph)
            self.assertEqual(graph.splits, [{0: "train", 3: "test"}, {1: "train", 0: "test"}])

    def test_arrays_as_ogb_names_them(self):
        arrays = dict(edge_index=[[0, 1, 2], [1, 2, 1]], edge_weight=[2, 1, 3], y=LABELS,
                      node_feat=FEATURES, train=[1], valid=[3], test=[0])
        for content in npz(**arrays), saved(scipy.io.savemat, arrays):
            graph = self.read(content)
            self.check(graph)
            self.assertEqual(graph.splits, [{1: "train", 3: "val", 0: "test"}])
        links = npz(**{**arrays, "train": np.eye(4, 2), "test": MakesFolder()})
        self.assertEqual(self.read(links).splits, [])
        self.assertEqual(self.read(npz(adj=np.ones((2, 2)), train_idx=[0]),
                                   features="id,f,label\n0,5,a\n1,6,b\n").splits, [{0: "train"}])
        notes = self.inspect(npz(edges=[[0, 1]], answers=[0, 1]))["notes"]
        self.assertIn("skipped answers; --variables", notes[0])

    def test_save_npz_with_npy_beside_it(self):
        for form, features in (("csr", FEATURES.astype(">f8")), ("coo", FEATURES.astype("f2")),
                               ("csc", np.asfortranarray(FEATURES, "f4"))):
            self.check(self.read(saved(sp.save_npz, ADJACENCY.asformat(form)),
                                 features=gzip.compress(saved(np.save, features)),
                                 labels=saved(np.save, LABELS)))

    def test_mat(self):
        for variables in (dict(Network=ADJACENCY, Attributes=sp.csc_matrix(FEATURES), Label=LABELS),
                          dict(W=ADJACENCY.toarray(), fea=FEATURES.T, gnd=LABELS[:, None] * 1.0)):
            content = saved(scipy.io.savemat, variables, do_compression=True)
            self.check(self.read(content), (1, 2, 3, 4))
            self.check(self.read(gzip.compress(content)), (1, 2, 3, 4))
        words = np.array(["yes", "nö", "", "yes"], dtype=object)
        odd = saved(scipy.io.savemat, dict(M=ADJACENCY, N=FEATURES, label=words))
        self.refuses("--variables adjacency=NAME", odd)
        self.check(self.read(odd, "--variables", "adjacency=M,features=N"), (1, 2, 3, 4),
                   ["nö", "yes"])

    def test_mat_with_several_labels(self):
        groups = sp.csc_matrix(np.array([[1, 1], [0, 1], [0, 0], [1, 0]], dtype=bool))
        content = saved(scipy.io.savemat, dict(network=ADJACENCY, group=groups))
        self.assertEqual(self.read(content).labels, {1: "0+1", 2: "1", 4: "0"})

    def test_mat_7_3(self):
        path, matrix = self.folder / "new.mat", ADJACENCY.tocsc()
        with h5py.File(path, "w", userblock_size=512) as file:
            file["X"], file["y"] = FEATURES.T, LABELS[None] * 1.0
            file["A/data"] = matrix.data
            file["A/ir"], file["A/jc"] = matrix.indices.astype("u8"), matrix.indptr.astype("u8")
            file["A"].attrs["MATLAB_sparse"] = np.uint64(4)
            for name in "AXy":
                file[name].attrs["MATLAB_class"] = np.bytes_("double")
        content = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + path.read_bytes()[128:]
        self.check(self.read(content), (1, 2, 3, 4))
        self.refuses("truncated", content[:2000])

    def planetoid(self, protocol, **replaced):
        x, y = sp.csr_matrix(FEATURES), np.eye(2, dtype="i4")
        graph = collections.defaultdict(list, {0: [1, 1], 1: [0, np.int64(4)], 2: [], 4: [4]})
        parts = dict(graph=graph, allx=x[:2], ally=y, y=y[:1], tx=x[[3, 0]], ty=y[::-1])
        for ending, part in {**parts, **replaced}.items():
            self.write("ind.toy." + ending, pickle.dumps(part, protocol))
        self.write("ind.toy.test.index", "4\n2\n")
        return self.folder / "ind.toy"

    def test_planetoid(self):
        for protocol in (2, 3, 4, 5):
            self.assertEqual(vars(self.read(self.planetoid(protocol))), dict(
                ids=[0, 1, 2, 3, 4], edges={(0, 1): 1, (1, 4): 1},
                features={0: [1, 0, 0.5], 1: [0, -2, 0], 2: [1, 0, 0.5], 4: [4, 0, 0]},
                labels={0: "0", 1: "1", 2: "0", 4: "1"},
                splits=[{0: "train", 1: "val", 2: "test", 4: "test"}]))
        (self.folder / "ind.toy.ty").unlink()
        self.refuses("ind.toy.ty: cannot open it", self.folder / "ind.toy")

    def test_code_is_never_run(self):
        self.refuses("'mkdir', which is never run", self.planetoid(4, allx=MakesFolder()))
        self.refuses("Python objects", npz(adj=ADJACENCY.toarray(), labels=[MakesFolder()] * 4))
        self.refuses("it is a pickle", pickle.dumps(MakesFolder()))
        self.assertFalse((self.folder / "ran").exists())

    def test_bad_arrays(self):
        square = ADJACENCY.toarray()
        for whole in (npz(adj=square), saved(scipy.io.savemat, dict(A=square)),
                      saved(np.save, square)):
            self.refuses("truncated", whole[:-20], ranks=2)
        header = dict(descr="<f4", fortran_order=False, shape=(10**6, 10**6))
        self.refuses("declares 1000000 × 1000000",
                     saved(np.lib.format.write_array_header_1_0, header))
        self.refuses("a row for each of the 4 nodes, found 2", npz(adj=square, x=FEATURES[:2]))
        self.refuses("node '0' has the feature value nan", npz(adj=square, x=FEATURES * np.nan))
        self.refuses("has weight inf", npz(adj=np.where(square, np.inf, 0)))
        self.refuses("names node 7", npz(edges=[[0, 7]], y=LABELS))
        self.refuses("expected indices from 0 to 3",
                     npz(**{**members("adj_", ADJACENCY), "adj_indices": [1, 2, 1, 4]}))


main()

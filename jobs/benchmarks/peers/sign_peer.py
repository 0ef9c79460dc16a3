"""SIGN (Frasca et al. 2020) in PyTorch on one thread, the fastest rival found on a large graph.

It is an MLP on the features averaged over 0 to 3 hops, and stops early on validation. It prints the
test accuracy as JSON, with the processor seconds that followed reading the file.
"""
import argparse
import copy
import importlib
import json
import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse  # type: ignore[import]

from one_thread import restart_tuned
from torch_graph import Tensor, fn, start_torch, torch

PATIENCE = 5


def accuracy(scores: Tensor, labels: Tensor) -> float:
    return float((scores.argmax(1) == labels).float().mean())


def sign(adjacency: Any, features: Tensor, labels: Tensor, train: Tensor,
         validation: Tensor) -> Tensor:
    hops = [features]
    for _ in range(3):
        hops.append(adjacency.matmul(hops[-1], reduce="mean"))
    inputs = torch.cat([hop / hop.std() for hop in hops], 1)
    model = torch.nn.Sequential(
        torch.nn.Dropout(0.2), torch.nn.Linear(inputs.shape[1], 256), torch.nn.ReLU(),
        torch.nn.Dropout(0.5), torch.nn.Linear(256, int(labels.max()) + 1))
    optimiser = torch.optim.Adam(model.parameters(), 0.003, fused=True)
    best, kept, idle = 0.0, model.state_dict(), 0
    while idle < PATIENCE:
        model.train()
        for batch in train[torch.randperm(len(train))].split(1024):
            optimiser.zero_grad()
            fn.cross_entropy(model(inputs[batch]), labels[batch]).backward()
            optimiser.step()
        model.eval()
        with torch.no_grad():
            score = accuracy(model(inputs[validation]), labels[validation])
        idle += 1
        if score > best:
            best, kept, idle = score, copy.deepcopy(model.state_dict()), 0
    model.load_state_dict(kept)
    with torch.no_grad():
        return model(inputs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="as large_graph.py writes it")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    restart_tuned()
    start_torch(given.seed)
    file = np.load(given.graph)
    upper = scipy.sparse.csr_matrix((file["adj_data"], file["adj_indices"], file["adj_indptr"]),
                                    file["adj_shape"])
    sparse_tensor = importlib.import_module("torch_sparse").SparseTensor
    adjacency = sparse_tensor.from_scipy((upper + upper.T).tocsr()).set_value(None)
    features, labels, train, validation, test = (
        torch.from_numpy(file[name])
        for name in ("attr_matrix", "labels", "idx_train", "idx_val", "idx_test"))
    start = time.process_time()
    scores = sign(adjacency, features, labels, train, validation)
    print(json.dumps({"test": accuracy(scores[test], labels[test]),
                      "seconds": time.process_time() - start}))


if __name__ == "__main__":
    main()

"""Measures ucmf_mpi beside its peers and the machine's limits, and prints Markdown tables."""
import argparse
import tempfile
from pathlib import Path

import accuracy
import embeddings
import links
import scaling
import simulated
import speed
from bench import Bench

PARTS = {"suite": accuracy.suite, "relations": accuracy.relations,
         "calibration": accuracy.calibration,
         "kernels": speed.kernels, "steps": speed.steps, "whole-run": speed.whole_run,
         "large": speed.large, "many-relations": speed.many_relations,
         "tuned-gnn": speed.tuned_gnn, "prone": embeddings.against_prone,
         "embedding": embeddings.against_peers, "deepwalk": embeddings.deepwalk,
         "links": embeddings.links, "two-sides": links.two_sides,
         "pairs": links.pairs, "recommend": links.recommend, "links-large": links.on_a_large_graph,
         "ranks": scaling.ranks, "size": scaling.size,
         "memory": scaling.memory, "edge-list": scaling.edge_list,
         "strong-scaling": simulated.strong_scaling, "weak-scaling": simulated.weak_scaling,
         "baseline-scaling": simulated.against_baseline,
         "clock-check": simulated.clock_check, "run-groups": simulated.run_groups,
         "partitioners": simulated.partitioners,
         "ablation": accuracy.ablation, "partitions": accuracy.partitions}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="jobs/benchmark.sh", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="parts:\n" + "\n".join(f"  {name:<18}{(part.__doc__ or '').splitlines()[0]}"
                                      for name, part in PARTS.items()))
    parser.add_argument("data", type=Path, help="folder with npz/, suite/, large/ and samples/")
    parser.add_argument("parts", nargs="*", help="what to measure (default: all)")
    parser.add_argument("--torch-peer", type=Path,
                        help="a program to run in place of jobs/benchmarks/peers/torch_peer.py")
    parser.add_argument("--prone", type=Path, help="proNE.py of github.com/THUDM/ProNE")
    parser.add_argument("--force2vec", type=Path, help="Force2Vec, built with AVX512=true")
    parser.add_argument("--baseline", type=Path,
                        help="another build of ucmf_mpi, for suite and baseline-scaling")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--plots", type=Path, help="a folder for the plots of the scaling parts")
    parser.add_argument("--ranks", type=int, action="append", metavar="N",
                        help="a rank count to simulate; may be repeated (default: 4, 16 and 64)")
    parser.add_argument("--graph", type=Path, action="append", default=[],
                        help="a graph for suite, the scaling parts or partitioners, or ratings "
                             "for recommend and two-sides; may be repeated")
    given = parser.parse_intermixed_args()
    for name in set(given.parts) - set(PARTS):
        parser.error(f"there is no part '{name}'")
    with tempfile.TemporaryDirectory(prefix="ucmf-benchmark-") as scratch:
        bench = Bench(given.data, Path(scratch), given.repeats, given.torch_peer, given.prone,
                      given.force2vec, given.plots, given.ranks or (4, 16, 64), given.graph,
                      given.baseline)
        for name in given.parts or PARTS:
            print(f"\n## {name}\n", flush=True)
            PARTS[name](bench)


if __name__ == "__main__":
    main()

"""Test accuracy under other settings and partitions."""
from bench import PAPER_GRAPHS, Bench, Summary, print_header, print_row, ucmf

ABLATIONS = ("", "--smoothing 0", "--self-training 0", "--averaging 0", "--feature-dropout 0",
             "--walk-length 1", "--score-scale 1 --negative-weight 1", "--activation leaky-relu",
             "--structure-batches 2", "--structure-batches 0")


def percent(summary: Summary) -> str:
    return f"{100 * summary['test_accuracy']:.1f} ± {100 * summary['test_accuracy_std']:.1f}"


def ablation(bench: Bench) -> None:
    """the default recipe with one ingredient taken out at a time; each repeat is a run"""
    print_header("Change", *PAPER_GRAPHS)
    for change in ABLATIONS:
        print_row(f"`{change}`" if change else "none",
                  *(percent(ucmf("--input", bench.paper_graph(graph), "--runs", bench.repeats,
                                 *change.split())) for graph in PAPER_GRAPHS))


def partitions(bench: Bench) -> None:
    """UCMF and GCN on Cora under both partitions, with cut edges kept and dropped"""
    print_header("Model", "Ranks", "Partition", "Cut", "Kept: accuracy, %", "exchange, KiB",
                 "Dropped: accuracy, %", "exchange, KiB", "Allreduce, KiB")
    for model in "ucmf", "gcn":
        for ranks in 2, 8:
            for method in "random", "metis":
                kept, dropped = (ucmf("--input", bench.paper_graph("cora"), "--model", model,
                                      "--partition", method, "--cut-edges", cut_edges, "--runs",
                                      bench.repeats, ranks=ranks) for cut_edges in ("keep", "drop"))

                def kibibytes(summary: Summary, kind: str) -> int:
                    return int(round(summary[kind + "_bytes"] / summary["steps"] / 1024))
                print_row(model, ranks, method, f"{kept['edge_cut'] / kept['edges']:.0%}",
                          percent(kept), kibibytes(kept, "exchange"), percent(dropped),
                          kibibytes(dropped, "exchange"), kibibytes(kept, "allreduce"))

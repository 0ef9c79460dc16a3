"""same_bits.py OLD NEW FOLDER [PATTERN]: do two builds of the program give the same results?

For a change that should alter none. Both make short runs of every model and every default
candidate, on 1 and 4 ranks, and every dataset and attribute is compared but for costs,
checksums and versions. FOLDER keeps OLD's results for the next time. PATTERN picks jobs by name.
"""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np

SHORT = "--dim 24 --max-cycles 40"
G = f"--input ../graph.h5 {SHORT}"
UNLIKE = f"--input ../unlike.h5 {SHORT}"
SETS = f"--input ../edges.txt --features ../features.npy --labels ../sets.csv --multi-label {SHORT}"
RARE = f"--input ../edges.txt --features ../features.npy --labels ../rare.csv {SHORT}"
MODELS = "ucmf ucmf-c ucmf-u mf mlp gcn fastgcn sgc deepwalk node2vec line planetoid".split()
JOBS = {
    **{model: f"{G} --model {model} --epochs 3" for model in MODELS},
    **{f"sets-{model}": f"{SETS} --model {model}" for model in ("ucmf", "gcn")},
    "sets-planetoid": f"{SETS} --model planetoid --epochs 3 --feature-scaling standard",
    "paper": f"{G} --preset paper",
    "co-trained": f"{G} --context none --encoder features --patience 0",
    "led-by-edges": f"{G} --structure-batches 6 --self-training 0",
    "unlike": f"{UNLIKE} --context none --encoder features",
    "context": f"{G} --context always",
    "table": f"{G} --encoder table",
    "race": "--input ../unlike.h5 --dim 16 --runs 2",
    "many-labels": f"--input ../large.h5 {SHORT} --split-ratio 60/20/20",
    "no-features": f"{G} --no-features --communities 0",
    "rare": f"{RARE} --split-ratio 50/25/25",
    "balanced": f"{RARE} --class-weights balanced --context always",
    "both": f"{G} --no-labels --hold-out-edges 0.1",
    "refined": f"{G} --no-labels --no-features --communities 4",
    "shared-encoder": f"{G} --no-labels --encoder features",
    "fast": f"{G} --no-labels --preset fast",
    "fast-labelled": f"{G} --preset fast",
    "groups": f"{G} --context always --runs 3 --run-groups RANKS",
    "dropped-cut": f"{G} --context always --cut-edges drop --partition metis",
    **{f"init-{name}": f"--input ../graph.h5 --max-cycles 9 --init {name}.h5"
       for name in ("context", "table", "both", "gcn")},
    "init-unlabelled": "--input ../graph.h5 --max-cycles 9 --no-labels --init context.h5",
    **{f"predict-{name}": f"predict --input ../graph.h5 --model {name}.h5"
       for name in ("context", "table", "both", "co-trained", "sgc", "planetoid")},
    "predict-sets": "predict --input ../edges.txt --features ../features.npy --model sets-ucmf.h5",
}
VARYING = re.compile(r"seconds|memory|^/phases|^/costs|^/partition/(sent_bytes|phases|candidates)|"
                     r"@(command_line|job_fingerprint|\w+_version|checksums|cores|shared_cores)")


def run(program, arguments, folder, ranks=1):
    launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
    subprocess.run([*launcher, program, *shlex.split(arguments)], cwd=folder, check=True,
                   timeout=600, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def make_inputs(program, folder):
    for name, shape in (("graph", "--nodes 600 --edges 2400 --features 200 --homophily 0.6"),
                        ("unlike", "--nodes 500 --edges 2000 --features 40 --homophily 0.25"),
                        ("large", "--nodes 2000 --edges 14000 --features 40")):
        run(program, f"generate {shape} --classes 4 --output {name}.h5 --overwrite", folder)
    random = np.random.default_rng(0)
    ends = random.integers(500, size=2500)
    np.savetxt(folder / "edges.txt", np.c_[ends, (ends + 5 * random.integers(1, 99, 2500)) % 500],
               fmt="%d")
    np.save(folder / "features.npy", np.eye(5)[np.arange(500) % 5] + random.normal(size=(500, 5)))
    (folder / "rare.csv").write_text("id,class\n" + "".join(
        f"{node},{'rare' if node % 15 == 0 else 'common'}\n" for node in range(500)))
    (folder / "sets.csv").write_text("id,class\n" + "".join(
        f"{node},c{label}\n" for node in range(500) for label in {node % 5, node % 3}))


def contents(path):
    found = {}

    def note(_, item):
        found.update({f"{item.name}@{key}": value for key, value in item.attrs.items()})
        if isinstance(item, h5py.Dataset):
            found[item.name] = item[()]
    with h5py.File(path) as file:
        note("", file)
        file.visititems(note)
    return {name: np.asarray(value).tobytes() for name, value in found.items()
            if not VARYING.search(name)}


def main(old, new, folder, pattern="."):
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                      OMPI_MCA_mpi_yield_when_idle="1")
    folder = Path(folder)
    folder.mkdir(exist_ok=True)
    programs = {"old": os.path.abspath(old), "new": os.path.abspath(new)}
    make_inputs(programs["old"], folder)
    outcomes = []
    for ranks in 1, 4:
        for name in filter(re.compile(pattern).search, JOBS):
            results = []
            for side, program in programs.items():
                result = folder / f"{side}-{ranks}" / f"{name}.h5"
                result.parent.mkdir(exist_ok=True)
                if side == "new" or not result.exists():
                    arguments = JOBS[name].replace("RANKS", str(min(ranks, 2)))
                    run(program, f"{arguments} --output {name}.h5 --overwrite", result.parent,
                        ranks)
                results.append(contents(result))
            differing = [key for key, value in results[0].items() if results[1].get(key) != value]
            outcomes.append(not differing)
            if differing:
                print(f"{name} on {ranks}: {', '.join(differing)}", flush=True)
    print(f"{sum(outcomes)} of {len(outcomes)} results have the same bits")
    return all(outcomes)


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else 1)

"""Checks that a module includes only from the rows above it, and that MPI and SIMD stay put."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROWS = [
    {"core"},
    {"comm", "kernels"},
    {"graph", "hdf5", "text"},
    {"formats", "partition"},
    {"exchange", "model"},
    {"analysis", "task"},
    {"objective"},
    {"context", "sampling"},
    {"train", "links"},
    {"learners"},
    {"recipes"},
    {"experiment"},
    {"results"},
    {"job", "report"},
    {"cli"},
]
ROW_OF = {module: row for row, modules in enumerate(ROWS) for module in modules}

INCLUDE = re.compile(r'\s*#\s*include\s*["<](?:ucmf/|\.\./)?(\w+)/')
CONFINED = {
    "comm": ("calls MPI", re.compile(r"\bMPI_[A-Z][a-z_]+\(")),
    "kernels": ("uses SIMD", re.compile(r'#\s*include\s*["<](hwy/|\w*intrin\.h)')),
}


def faults_in(module: str, line: str) -> Iterator[str]:
    included = INCLUDE.match(line)
    if included and included[1] != module and ROW_OF.get(included[1], -1) >= ROW_OF[module]:
        yield f"{module} includes from {included[1]}, which is not in a row above it"
    if "<fmt/core.h>" in line:
        yield "fmt 12 has no fmt::format in <fmt/core.h>: include ucmf/core/format.hpp"
    for home, (deed, sign) in CONFINED.items():
        if module != home and sign.search(line):
            yield f"{module} {deed}, which is left to {home}"


def faults(root: Path) -> Iterator[str]:
    for folder in sorted([*root.glob("include/ucmf/*/"), *root.glob("src/*/")]):
        if folder.is_dir() and folder.name not in ROW_OF:
            yield f"{folder}: this module is in no row of {__file__}"
            continue
        for path in sorted(folder.rglob("*.[ch]pp")):
            for number, line in enumerate(path.read_text().splitlines(), 1):
                for fault in faults_in(folder.name, line.split("//")[0]):
                    yield f"{path}:{number}: {fault}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).parent.parent)) or 0)

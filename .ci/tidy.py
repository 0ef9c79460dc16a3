"""tidy.py BUILD PATTERN: clang-tidy on the sources that match, each of which must compile alone.

clang-tidy spends most of its time in library headers, so it sees the few large units of a first
build. What only a file by itself can show, a missing include or an unused declaration, is found by
a quick pass over each, with the common headers precompiled.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parent.parent
COMMON = ["algorithm", "array", "bit", "chrono", "cmath", "deque", "filesystem", "functional",
          "map", "memory", "numeric", "optional", "set", "span", "string", "unordered_map",
          "variant", "vector"]
# These are precompiled only for the sources that include them, so that none can lack one unseen.
LIBRARIES = ["fmt/format.h", "doctest/doctest.h"]
INCLUDE = re.compile(r'^#include ["<](.+)[">]', re.MULTILINE)
INCLUDED_SOURCE = re.compile(r'^#include "(.+\.cpp)"', re.MULTILINE)
USING_DECLARATION = re.compile(r"^\s*using \w+::[\w:]+;", re.MULTILINE)
TIDY = ["clang-tidy-16", "--quiet", f"--config-file={ROOT}/.clang-tidy"]


def units(build: Path, pattern: str) -> Iterator[tuple[list[str], list[str]]]:
    """The matching sources of each unit of the build, and its flags."""
    for entry in json.loads((build / "compile_commands.json").read_text()):
        unit = Path(entry["file"])
        joined = INCLUDED_SOURCE.findall(unit.read_text()) if unit.parent.name == "Unity" else []
        sources = [source for source in joined or [str(unit)]
                   if source.endswith(".cpp") and re.search(pattern, source)]
        words = shlex.split(entry["command"])
        if sources:
            yield sources, words[1:words.index("-o")]


def passes(command: list[str]) -> bool:
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        print(done.stdout, flush=True)
    return done.returncode == 0


@cache
def libraries_of(path: Path) -> frozenset[str]:
    """Those that a file includes, itself or through our headers."""
    names = INCLUDE.findall(path.read_text())
    ours = [ROOT / folder / name for name in names for folder in ("include", "tests")]
    return frozenset(names).intersection(LIBRARIES).union(
        *(libraries_of(header) for header in ours if header.is_file()))


@cache
def precompiled(build: Path, libraries: frozenset[str]) -> str:
    header = build / "-".join(["common", *sorted(Path(name).stem for name in libraries), "headers"])
    header.write_text("".join(f"#include <{name}>\n" for name in [*COMMON, *sorted(libraries)]))
    subprocess.run(["clang++-16", "-std=c++20", "-O2", "-DNDEBUG", "-DFMT_SHARED", "-xc++-header",
                    "-fpch-instantiate-templates", header, "-o", f"{header}.pch"], check=True)
    return f"{header}.pch"


def main(build: Path, pattern: str) -> bool:
    whole, single = [], []
    largest_first = sorted(units(build, pattern), key=lambda unit: -len(unit[0]))
    for number, (sources, flags) in enumerate(largest_first):
        if len(sources) == 1:
            whole.append([*TIDY, sources[0], "--", *flags])
            continue
        unit = build / f"unit{number}.cpp"
        unit.write_text("".join(f'#include "{source}"  // NOLINT\n' for source in sources))
        whole.append([*TIDY, str(unit), "--", *flags])
        for source in sources:
            alone = [*flags, "-O2", "-include-pch", precompiled(build, libraries_of(Path(source)))]
            single.append(["clang++-16", "-fsyntax-only", *alone, source])
            # This check skips included files.
            if USING_DECLARATION.search(Path(source).read_text()):
                single.append([*TIDY, "--checks=-*,misc-unused-using-decls", source, "--", *alone])
    print(f"{len(whole)} units and {len(single)} single passes", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return all(list(pool.map(passes, whole + single)))


if __name__ == "__main__":
    sys.exit(0 if main(Path(sys.argv[1]).resolve(), sys.argv[2]) else 1)

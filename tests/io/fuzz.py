"""Coverage-guided fuzzing of sniff and every reader, with Atheris.

    python -m tests.io.fuzz FOLDER [FLAGS]

The flags are libFuzzer's. FOLDER keeps the corpus between runs, and gets the input that ends a
run. Give that file in place of the flags to run it alone.

An input is a file's content after three bytes, which choose its name, format= and other options.
The samples and the checks are those of test_mutations.py.
"""

import io
import os
import re
import sys
import tempfile
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

OPTIONS = [
    {},
    *({name: value} for name in ("directed", "weight") for value in (True, False)),
    *({name: True} for name in ("symmetric", "rectangular")),
    *({"base": base} for base in (0, 1)),
    *({"edge": axis} for axis in ("rows", "columns")),
    *({"encoding": name} for name in ("utf-16", "shift_jis")),
    {"n": 5},
    {"values": False},
    {"weight": "value"},
    {"weight": 2},
    {"source": 0, "target": 1},
    {"source": "source", "target": "target"},
    {"edge": 1, "node": 0},
    {"indices": [1, 0]},
    *({name: False} for name in ("header", "comments", "totals", "mirrored")),
    *({name: True} for name in ("header", "totals", "mirrored")),
    *({name: 1} for name in ("skip", "missing", "sheet", "relation")),
    {"decimal": ","},
    {"modes": [0, 1]},
    {"nodes": [1], "split": " "},
    {"source": 0, "target": 1, "layer": 2},
    {"edge": 0, "node": 1, "member_weight": 2},
]
#: A mutation would break the checksums of a zip archive, so an input lists its members plainly.
BETWEEN_MEMBERS = b"\n--\n"
#: A large index may ask for memory, by design. With this cap it is refused at once.
SPARE_MEMORY = 2**28


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [b"%s %s" % (name.encode(), archive.read(name)) for name in archive.namelist()]
    return BETWEEN_MEMBERS.join(members)


def zipped(content):
    members = (member.partition(b" ") for member in content.split(BETWEEN_MEMBERS))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in {re.sub(rb"[^\w./\[\]]", b"", n)[:99]: d for n, _, d in members}.items():
            archive.writestr(name.decode() or "nameless", data)
    return file.getvalue()


def target(scratch):
    """The function that reads one input, and the inputs to start from."""
    from tests.io.test_mutations import ARCHIVES, FORMATS, SEEDS, is_refused

    names, formats = [*SEEDS, "any.zip"], [None] * 3 * len(FORMATS) + [*FORMATS]

    def read(data):
        if len(data) < 3:
            return
        name, format, options = (
            choices[byte % len(choices)]
            for choices, byte in zip((names, formats, OPTIONS), data, strict=False)
        )
        path = scratch / name
        path.write_bytes(zipped(data[3:]) if name.endswith(ARCHIVES) else data[3:])
        with suppress(MemoryError):
            target = scratch / "n" if name[:2] == "n-" else path
            is_refused(target, format, str(scratch), sniffed=True, **options)
        if name[:2] == "n-":
            path.write_bytes(SEEDS[name])

    seeds = []
    for k, (name, content) in enumerate(SEEDS.items()):
        (scratch / name).write_bytes(content)
        seeds.append(bytes([k, 0, 0]) + (unzipped(content) if name.endswith(ARCHIVES) else content))
    return read, [*seeds, bytes([len(SEEDS), 0, 0]) + SEEDS["csr.npz"]]


def dictionary():
    """The words in the readers' source. Coverage cannot lead through a regular expression."""
    import tenrho.io

    source = "".join(file.read_text("utf-8") for file in Path(*tenrho.io.__path__).rglob("*.py"))
    literals = " ".join(re.findall(r'(?<!")"([^"\n]+)"(?!")', source))
    return "".join(f'"{word}"\n' for word in sorted(set(re.findall(r"[A-Za-z-]{3,20}", literals))))


@contextmanager
def capped_memory():
    """For each input anew: the fuzzer itself grows, and would use up a fixed allowance."""
    import resource

    limits = resource.getrlimit(resource.RLIMIT_AS)
    pages = int(Path("/proc/self/statm").read_text().split()[0])
    cap = pages * resource.getpagesize() + SPARE_MEMORY
    if limits[0] != resource.RLIM_INFINITY:
        cap = min(cap, limits[0])
    resource.setrlimit(resource.RLIMIT_AS, (cap, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


def main(folder, *flags):
    import atheris

    os.environ["OMP_NUM_THREADS"] = "1"
    corpus, words = Path(folder, "corpus"), Path(folder, "words")
    corpus.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        with atheris.instrument_imports(include=["tenrho"]):
            read, seeds = target(Path(scratch))
        words.write_text(dictionary())
        for k, seed in enumerate(seeds):
            (corpus / f"seed-{k}").write_bytes(seed)
            # Each reader's libraries are imported before memory is capped.
            read(seed)
        inputs = [] if any(map(os.path.isfile, flags)) else [str(corpus)]
        usual = ["-max_len=24000", "-timeout=20", f"-dict={words}", f"-artifact_prefix={folder}/"]
        atheris.Setup([sys.argv[0], *usual, *flags, *inputs], capped_memory()(read))
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])

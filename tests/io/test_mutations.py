"""A mutated file may be read, or refused with one line that names it. Nothing else may happen."""

import gzip
import io
import os
import random
import traceback
import warnings
import zipfile

import numpy as np
import pytest
import scipy.sparse

import tenrho
from tenrho.io.registry import FORMATS
from tests.io.contents import content, quietly
from tests.io.formats.test_arrays import SPTENSOR, mat, npy
from tests.io.formats.test_containers import EDGES, parquet, workbook
from tests.io.formats.test_graph_programs import ARCS, OTHER_SPELLINGS

ROUNDS = int(os.environ.get("TENRHO_MUTATIONS", "150"))


def npz(kind):
    file = io.BytesIO()
    scipy.sparse.save_npz(file, scipy.sparse.coo_array(np.tri(3)).asformat(kind), compressed=False)
    return file.getvalue()


SEEDS = {
    "a.tns": b"# note\n1 2 2 4.5\n2 1 1 1e2\n3 3 3 1\n",
    "b.tns": b"3 2\n2 2 2\n1 2 2 4\n2 1 1 1\n",
    "c.csv": b'Title\n,i,j,value,note\n0,1,2,"4,5",a\n1,2,1,1,"b ""c"""\n',
    "d.tns.gz": gzip.compress(b"1 2 4.5\n2 1 1\n", mtime=0),
    "e.txt": "1;2;4,5\r\n2;1;1\r\n".encode("utf-16"),
    "f.sptensor": b"sptensor\n3\n2 2 2\n2\n1 2 2 4\n2 1 1 1\n",
    "g.mtx": b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 4\n3 3 1\n",
    "h.mtx": b"%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n",
    "i.txt": b"1 2 3\n3 4\n4 5\n5 1e1\n",
    "j.csv": b'source,target,weight\nann,"b c",2\ncaf\xc3\xa9,7,1\n',
    "k.edgelist": b'# edgelist\na "b c"\nd e f\n',
    "l.hgr": b"2 3 11\n5 1 2\n7 2 3\n1\n1\n1\n",
    "m.json": b'{"edges":[{"edge":1,"weight":2,"attrs":{}}],"incidences":[{"edge":1,"node":"a"}]}',
    "n-nverts.txt": b"2\n1\n",
    "n-simplices.txt": b"1\n2\n2\n",
    "n-node-labels.txt": b'1 ann\n2 "b c"\n',
    "o.graph": b"% note\n3 2 11\n7 2 3\n8 1 3 3 4\n9 2 4\n",
    "p.json": b'{"node-data":{"1":{}},"edge-data":{"e":{"weight":2}},"edge-dict":{"e":["1",2]}}',
    "q.hif": b'{"incidences":[{"edge":1,"node":2,"direction":"head"},'
    b'{"edge":1,"node":3,"direction":"tail"}],"nodes":[{"node":2,"attrs":{"label":"b"}}]}',
    "r.csv": b",a,b\na,0,1.5\nb,2,0\nTotal,2,1.5\n",
    "s.csv": b"edge,node,weight\ne,a,2\ne,b,2\nf,b,1\n",
    "t.csv": b"Source,Target,Type,Weight\na,b,Directed,4\nb,c,Undirected,1\n",
    "out.u": b"% bip posweighted\n% 2 2 1\n1 1 2 1082040961\n2 1 1 1082155839\n",
    "v.tns": b'# tenrho: {"symmetric": true}\n# tenrho: {"nodes": ["a", [1]]}\n1 2 4\n',
    "w.npy": npy(np.tri(2)),
    "x.mat": mat({"Problem": {"id": 1, "A": scipy.sparse.csc_array(np.tri(2))}}),
    "y.mat": mat({"A": np.tri(2)}, format="4"),
    "z.mat": mat({"A": np.tri(2)}),
    "sparse.mat": mat({"X": SPTENSOR}),
    "lists.adjlist": b"1 2 3\n2 1\n3\n",
    "layers.csv": b'who,whom,km,layer\na,b,1.5,"x\ny"\nb,c,,z\nc,a,2,z\n',
    "book.xlsx": workbook(Notes=[["a title"]], Trips=EDGES),
    "table.parquet": parquet({"u": ["a", "b"], "v": ["b", "c"], "km": [1, 2.5]}, compression=None),
    **{name: text.encode() for name, text in ARCS.items()},
    "matrix.net": OTHER_SPELLINGS["matrix.net"].encode(),
    **{f"{kind}.npz": npz(kind) for kind in ("coo", "csr", "dia", "bsr")},
}
ARCHIVES = (".npz", ".xlsx")
PIECES = [
    *(bytes([byte]) for byte in b'\n\n\r \t,;|"#%-.0019e[]{}:\0\x0c\xff'),
    *(b"1e400", b"1e300", b"999999999999", b"nan", b"null", b"\xef\xbb\xbf", b"\xc2\xa0", b"value"),
]


def mutated(content, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randint(0, len(content))
        stop = start + rng.choice([0, 0, 1, 1, 3, 12, len(content)])
        other = rng.randint(0, len(content))
        piece = rng.choice([b"", rng.choice(PIECES), rng.randbytes(1), content[other : other + 8]])
        content = content[:start] + piece + content[stop:]
    return content


def mutated_member(content, rng):
    """An archive with sound checksums, so that the damage reaches the arrays."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        chosen = rng.choice(old.namelist())
        for name in old.namelist():
            member = bytearray(old.read(name))
            if name == chosen:
                member[rng.randrange(rng.choice([0, 128]), len(member))] = rng.choice(
                    b"\0\1\5\xff(O"
                )
            new.writestr(name, member)
    return file.getvalue()


def is_refused(path, format, name, sniffed=False, **options):
    """Read a file, and check the result or the error. The error must hold name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", UserWarning)
            A = tenrho.read(path, format, **options)
            schema = tenrho.sniff(path, format, **options) if sniffed else None
    except ValueError as error:
        assert name in str(error) and str(error).isprintable() and len(str(error)) < 1000
        assert is_deliberate(error)
        return True
    if schema:
        assert all(map(str.isprintable, str(schema).split("\n")))
        assert repr(content(quietly(path, **schema.options))) == repr(content(A))
    if isinstance(A, tenrho.Tensor):
        assert (A.coords >= 0).all() and (A.shape > A.coords.T).all()
        assert (A.values > 0).all() and np.isfinite(A.values).all()
    if getattr(A, "_square", True) and 0 < A.n <= 10**4:
        assert np.all(A.apply(np.zeros(A.n)) == 0)
    return False


def is_deliberate(error):
    """read passes on any ValueError, and one from deep in NumPy would be a refusal by accident."""
    if traceback.extract_tb(error.__traceback__)[-1].name != "_from_source":
        return True
    origin = traceback.extract_tb(error.__context__.__traceback__)[-1]
    return origin.filename.startswith(tenrho.__path__[0]) and origin.line.startswith("raise")


@pytest.mark.parametrize("name", SEEDS)
def test_a_reader_succeeds_or_names_the_file(saved, tmp_path, name):
    rng = random.Random(name)
    for part in SEEDS:
        saved(part, SEEDS[part])
    refused = 0
    # A workbook is slow to open.
    for _ in range(ROUNDS // 5 if name.endswith(".xlsx") else ROUNDS):
        mutate = mutated_member if name.endswith(ARCHIVES) and rng.random() < 0.7 else mutated
        path = saved(name, mutate(SEEDS[name], rng))
        format = rng.choice(list(FORMATS)) if rng.random() < 0.2 else None
        refused += is_refused(tmp_path / "n" if name[:2] == "n-" else path, format, str(tmp_path))
    assert refused

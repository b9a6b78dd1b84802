"""What users' programs rely on. A release may add to these lists, but change nothing in them."""

import inspect
import json
import operator
import re
from pathlib import Path

import pytest

import tenrho
from tenrho.cli import main
from tenrho.cli.arguments import parse, parser

SIGNATURES = """
Tensor(coords, values=None, n=None, *, shape=None, symmetric=False, nodes=None)
Tensor.apply(self, x)
Tensor.induced(self, indices)
Tensor.to_coo(self)
Tensor.with_values(self, values)
Tensor.without(self, nodes)
Hypergraph(edges, weights=None, nodes=None, *, member_weights=None)
Hypergraph.apply(self, x)
Hypergraph.largest_component(self)
Hypergraph.merged(self)
Hypergraph.uniform(self, k, subsets=False)
Hypergraph.unweighted(self)
Hypergraph.with_sizes(self, smallest=1, largest=None)
Hypergraph.with_weights(self, weights)
Hypergraph.without(self, nodes=(), edges=())
as_hypergraph(G, weight='weight')
as_tensor(A)
centrality(G, *, kind='h', arcs=None, alpha=None, beta=None, certify=False, \
components='dominant', weight='weight', **solver_options)
classify(A)
dominant_eigenvalue(A, diagonal=None, **solver_options)
from_table(table, *, edge=None, node=None, source=None, target=None, indices=None, weight=None, \
directed=None, member_weight=None, layer=None, modes=None, mirrored=None, nodes=None, split=None, \
missing=None, totals=None, confirmed=False)
hits(G, *, certify=False, weight='weight', **solver_options)
hopm(A, *, x0=None, shift=1.0, atol=1e-06, max_iter=10000)
irreducible_partition(A)
majorization(A)
pagerank(G, *, damping=0.85, seeds=None, dangling=None, lazy=False, top=None, arcs='in', \
certify=False, weight='weight', **solver_options)
partition(A)
read(path, format=None, *, base=None, n=None, values=None, encoding=None, directed=None, \
edge=None, node=None, source=None, target=None, indices=None, weight=None, symmetric=False, \
rectangular=False, member_weight=None, layer=None, modes=None, mirrored=None, sheet=None, \
relation=None, **further)
representation(A)
sensitivity(A, **solver_options)
singular_value(A, p=None, *, certify=False, **solver_options)
sniff(path, format=None, **options)
spectral_radius(A, *, tol=None, method='auto', max_iter=None, x0=None, vector=True, threads=None, \
callback=None, progress=False, certify=False, weight='weight')
stationary(P, *, certify=False, weight='weight', **solver_options)
write(path, T_or_H, format=None)
batch.sensitivity(many, *, threads=None, skip_invalid=False)
batch.spectral_radius(many, *, tol=None, vector=True, threads=None, skip_invalid=False)
batch.pagerank(G, seed_sets, *, damping=0.85, dangling=None, lazy=False, top=None, arcs='in', \
certify=False, weight='weight', **solver_options)
distributed.from_arrays(coords, values=None, n=None)
distributed.from_dataframe(ddf, indices, value=None, n=None)
distributed.read(glob, indices=None, value=None, n=None, *, format=None, base=None, values=None, \
encoding=None)
gallery.broom(petals, tail)
gallery.complete(n, size=3)
gallery.core_and_tail(core, nnz, tail, seed=0)
gallery.drift_matrix(n)
gallery.graph_power(edges, radius, size=3)
gallery.grid_power(side, size=3)
gallery.ladder(pairs, seed=0)
gallery.loose_path(edges)
gallery.paper_example(number)
gallery.planted(A, eigenvector, radius=1.0)
gallery.random(n, nnz, order=3, seed=0, *, cycle=False)
gallery.scaled(known, factor)
gallery.small_blocks(count, spread=1e-06, seed=0)
gallery.sunflower(petals, size=3)
gallery.twin_clusters(n, nnz, link=1e-06, seed=0)
gallery.weighted_cycle(n, order=3, seed=0)
plot.blocks(A, ax=None, *, labels=None)
plot.centrality(scores, ax=None, *, top=20)
plot.convergence(result, ax=None)
"""
PARAMETERS = dict(re.findall(r"([\w.]+)(\(.*\))", SIGNATURES))

TYPES = """
Classes Estimate History Iteration Known MissingFile Partition Phase ReadError Result TensorBase
Schema Scores Sensitivity SingularValue Hits batch.PageRanks batch.Radii batch.Sensitivities
"""

CLASSES = (
    "strictly_nonnegative weakly_irreducible weakly_primitive irreducible primitive"
    " weakly_positive essentially_positive"
)
ESTIMATE = "value lower upper converged vector residual iterations history"
RESULT = f"{ESTIMATE} log_vector block"
RESULT += " vector_error vector_lower vector_upper work"
HISTORY = "lower upper residual"

ATTRIBUTES = {
    "Tensor": (
        lambda T: T,
        "order n nnz apply induced to_coo shape coords values nodes labels with_values without",
    ),
    "Hypergraph": (
        lambda T: tenrho.Hypergraph([[0, 1]]),
        "order n nodes apply uniform largest_component unweighted edges weights degrees with_sizes"
        " edge_ids member_weights merged with_weights without",
    ),
    "spectral_radius": (tenrho.spectral_radius, f"{RESULT} nodes"),
    "history": (lambda T: tenrho.spectral_radius(T).history, HISTORY),
    "singular_value": (tenrho.singular_value, "value lower upper converged vectors scores"),
    "sensitivity": (
        tenrho.sensitivity,
        "value left right gradient elasticity node_elasticity to_matrix to_pandas",
    ),
    "batch.spectral_radius": (
        lambda T: tenrho.batch.spectral_radius([T]),
        "value lower upper converged tied vector vector_error to_pandas",
    ),
    "batch.sensitivity": (
        lambda T: tenrho.batch.sensitivity([[[1]]]),
        "value converged tied left right gradient elasticity",
    ),
    "hopm": (tenrho.hopm, ESTIMATE),
    "partition": (tenrho.partition, "labels"),
    "irreducible_partition": (tenrho.irreducible_partition, "labels"),
    "classify": (tenrho.classify, CLASSES),
    "centrality": (
        lambda T: tenrho.centrality(T, components="each"),
        "value lower upper error converged edge_scores top to_pandas"
        " clear copy fromkeys get items keys pop popitem setdefault update values",
    ),
}

COMMON = "-h --help --progress --no-progress --threads --plot --json"
READING = f"{COMMON} --format --base -n --n --no-values --encoding --no-directed --undirected"
READING += " --directed --edge --node --source --target --indices --weight --no-weight"
READING += " --symmetric --rectangular --member-weight --no-member-weight --layer --modes --nodes"
READING += " --mirrored --no-mirrored --sheet --relation --variable --confirmed --split --layout"
READING += " --separator --decimal --header --no-header --skip --missing --comments --no-comments"
READING += " --totals --no-totals"
SOLVING = "--tol --method --max-iter -o --output"
CLUSTER = "--scheduler --indices --value"
FLAGS = {
    "demo": COMMON,
    "radius": f"{READING} {SOLVING} {CLUSTER} --no-vector",
    "partition": f"{READING} {CLUSTER} --top",
    "classify": READING,
    "centrality": f"{READING} {SOLVING} --csv --top --components",
    "pagerank": f"{READING} {SOLVING} {CLUSTER} --csv --top --certify --damping --seeds --dangling"
    " --lazy --arcs",
    "hits": f"{READING} {SOLVING} --csv --top --certify",
    "stationary": f"{READING} {SOLVING} --csv --top --certify",
    "singular": f"{READING} --tol --method --max-iter --top --p --certify",
    "sensitivity": f"{READING} --tol --method --max-iter --top --by",
}
for command in FLAGS.keys() - {"demo"}:
    FLAGS[command] += " --min-size --max-size --uniform --subsets --unweighted --largest-component"
FLAGS["centrality"] += " --kind --arcs --alpha --beta --certify"
FLAGS["sniff"] = READING.replace(" --plot", "")
FLAGS["radius"] += " --certify --work"

FILES = {
    "a.tns": ("1 2 2 4.0\n2 1 1 1.0\n", "read_as order n nnz base"),
    "a.edges": ("ann bob cy\ncy dee\n", "read_as order n edges nodes"),
}
KEYS = {
    "radius": f"{RESULT} blocks",
    "partition": "labels blocks members",
    "classify": f"{CLASSES} reasons",
    "singular": "value lower upper converged vectors",
    "sensitivity": "value left right entries values gradient elasticity",
}


def words(*texts):
    return set(" ".join(texts).split())


def test_names():
    modules = {name: getattr(tenrho, name) for name in ("batch", "distributed", "gallery", "plot")}
    public = {f"{key}.{name}" for key, module in modules.items() for name in module.__all__}
    pinned = {name for name in PARAMETERS if not name.startswith(("Tensor.", "Hypergraph."))}
    pinned |= words(TYPES)
    assert {*tenrho.__all__, *public} == {*pinned, "ConvergenceWarning"}
    assert issubclass(tenrho.ConvergenceWarning, Warning)
    assert re.fullmatch(r"\d+\.\d+\.\d+.*", tenrho.__version__)
    assert Path(tenrho.__file__).with_name("py.typed").is_file()


@pytest.mark.parametrize("name", PARAMETERS)
def test_signature(name):
    parameters = inspect.signature(operator.attrgetter(name)(tenrho)).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(bare) == PARAMETERS[name]


@pytest.mark.parametrize(("make", "names"), ATTRIBUTES.values(), ids=ATTRIBUTES)
def test_attributes(make, names):
    made = make(tenrho.gallery.paper_example("5.1"))
    assert {name for name in dir(made) if not name.startswith("_")} == words(names)


def test_named_tuples():
    known, steps = tenrho.gallery.sunflower(2), []
    tenrho.spectral_radius(known.tensor, callback=steps.append)
    assert known._fields == ("tensor", "radius")
    assert steps[0]._fields == ("iteration", "lower", "upper", "residual")


def test_commands_and_flags():
    def flags(command):
        return {flag for action in command._actions for flag in action.option_strings}

    (commands,) = (action.choices for action in parser()._actions if action.dest == "command")
    assert flags(parser()) == words("-h --help --version")
    assert {name: flags(command) for name, command in commands.items()} == {
        name: words(text) for name, text in FLAGS.items()
    }


@pytest.mark.parametrize(
    ("flag", "choices"),
    [("method", "auto hopm newton"), ("components", "dominant each"), ("base", "0 1")],
)
def test_choices(flag, choices):
    for choice in choices.split():
        assert str(getattr(parse(["centrality", "-", f"--{flag}", choice]), flag)) == choice


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, (text, _) in FILES.items():
        Path(name).write_text(text)

    def run(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("file", FILES)
@pytest.mark.parametrize("command", KEYS)
def test_json_keys(printed, command, file):
    assert set(printed(command, file)) == words(KEYS[command], FILES[file][1])


def test_nested_json_keys(printed):
    assert set(printed("radius", "a.tns")["history"]) == words(HISTORY)
    assert set(printed("centrality", "a.edges")) == words("ann bob cy dee")
    demo = printed("demo")
    assert set(demo) == words("example generated threads openmp")
    for solved in demo["example"], demo["generated"]:
        assert set(solved) == words(KEYS["radius"], FILES["a.tns"][1], "seconds")

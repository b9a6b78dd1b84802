# Every target sets up what it needs in .venv. All it takes is Python 3.11+ and a C compiler.
# ARGS goes to the target's tool, as in: make test ARGS='tests/io -k hif'

PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
# Most installed modules are never imported. Python is left to compile and cache those that are.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
unexport PYTHONDONTWRITEBYTECODE
ASV := $(BIN)/asv --config benchmarks/asv.conf.json
# pytest's processes share the cores, so a thread of our pool that has no work must not spin.
# Each takes one run of neighbouring tests, so that a costly fixture is seldom made twice.
PYTEST := OMP_WAIT_POLICY=passive $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal
BUILD_TOOLS := import tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")
SANITIZED := build/sanitize/lib

.PHONY: demo test corpus test-networkx docs lint sanitize fuzz bench bench-quick compare check-install clean
.NOTPARALLEL:

demo: $(VENV)/.built
	$(BIN)/tenrho demo $(ARGS)

test: $(VENV)/.with-test
	$(PYTEST) $(ARGS)

# NetworkX's own tests of the functions that our backend serves, run on that backend.
test-networkx: $(VENV)/.with-test
	$(BIN)/python .ci/networkx_tests.py $(ARGS)

# The site goes to build/docs. Each build is whole, so that no warning is hidden by the cache.
docs: $(VENV)/.with-docs
	rm -rf build/docs docs/reference/generated
	$(BIN)/python -m sphinx --quiet --fail-on-warning docs build/docs $(ARGS)
	@echo "Open build/docs/index.html"

# mypy reads the optional packages' types, so it needs the tests' environment.
lint: $(VENV)/.with-test $(VENV)/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# A failed bounds check in a noexcept function can only be reported as an unraisable exception.
# The sanitized kernels get a copy of the package to themselves. Python is not built with ASan,
# so its runtime is preloaded, and the C++ one with it for other packages' exceptions. Python
# keeps memory at exit by design; tests/embedding/test_memory.py looks for leaks instead.
sanitize: $(VENV)/.with-test
	find $(SANITIZED) -name '*.py' -delete 2>/dev/null || true
	TENRHO_SANITIZE=1 $(BIN)/python setup.py -q build --build-base build/sanitize --build-lib $(SANITIZED)
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0 \
	UBSAN_OPTIONS=print_stacktrace=1 TENRHO_SANITIZE=1 PYTHONPATH=$(abspath $(SANITIZED)) \
	$(PYTEST) --capture=sys -m 'not memory' \
	-W error::pytest.PytestUnraisableExceptionWarning $(or $(ARGS),tests)

fuzz: $(VENV)/.with-test $(VENV)/.with-fuzz
	$(BIN)/python -m tests.io.fuzz build/fuzz -max_total_time=600 $(ARGS)

bench: $(VENV)/.with-test $(VENV)/.with-dev
	$(ASV) machine --yes >/dev/null
	$(ASV) run --python=same --show-stderr $(ARGS)

# Each benchmark once, at a tiny size. It measures nothing, and fails if a benchmark does.
bench-quick:
	TENRHO_BENCH_QUICK=1 $(MAKE) bench ARGS='--quick $(ARGS)'

corpus: $(VENV)/.with-test
	$(BIN)/python -m benchmarks.corpus $(ARGS)

compare: $(VENV)/.with-test $(VENV)/.with-compare
	$(BIN)/python -m benchmarks.compare $(ARGS)

check-install:
	$(PYTHON) .ci/check_install.py $(ARGS)

clean:
	rm -rf $(VENV) build dist src/*.egg-info benchmarks/.asv docs/reference/generated
	find src -name '*.so' -delete

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

# The install is editable, so only a change to the kernels or to their build calls for another.
# An isolated build would get a new copy of Cython's headers, and so compile every kernel again.
$(VENV)/.built: pyproject.toml setup.py $(shell find cython_ext) | $(VENV)/pyvenv.cfg
	@echo "Installing the dependencies and compiling the kernels"
	@$(BIN)/python -c '$(BUILD_TOOLS)' >$(VENV)/build-tools.txt
	@$(INSTALL) --requirement $(VENV)/build-tools.txt
	$(INSTALL) --no-build-isolation --editable .
	@$(BIN)/tenrho --version
	@touch $@

# An extra. pip finds tenrho itself installed already, and so does not compile it again.
$(VENV)/.with-%: pyproject.toml | $(VENV)/.built
	$(INSTALL) 'tenrho[$*]'
	@touch $@

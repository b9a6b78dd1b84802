"""The README, docs/ and the public docstrings are true of the code. make docs checks the markup."""

import doctest
import re
import tomllib
from pathlib import Path

import pytest

import tenrho
from tenrho import batch, distributed, gallery, plot
from tests.pages import PAGES, ROOT, blocks, pictures, run_doctest, run_examples, run_shell

PUBLIC = {name: getattr(tenrho, name) for name in [*tenrho.__all__, "DistributedTensor"]} | {
    f"{module.__name__.removeprefix('tenrho.')}.{name}": getattr(module, name)
    for module in (batch, distributed, gallery, plot)
    for name in module.__all__
}

pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    from matplotlib import pyplot

    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("Agg")
    yield
    pyplot.close("all")


@pages
def test_examples_run_and_save_the_pictures_shown(page):
    run_examples(page)
    assert [name for name in pictures(page) if not Path(name).is_file()] == []


@pytest.mark.parametrize("session", ["$ echo 1\n2\n", "$ false\n", "$ echo 1 >&2\n", "echo 1\n"])
def test_a_wrong_shell_example_fails(session):
    with pytest.raises(AssertionError):
        run_shell(session, "here")


@pages
def test_commands_that_are_not_run_only_set_up_and_name_what_exists(page):
    targets = re.search(r"^\.PHONY:(.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)[1].split()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for language, code, line in blocks(page):
        assert language != "sh" or not re.search(r"(^|\| )tenrho ", code, re.MULTILINE), line
    text = page.read_text(encoding="utf-8")
    assert set(re.findall(r"(?:^|`)make ([\w-]+)(?=`| +[#A-Z]|$)", text, re.M)) <= set(targets)
    for names in re.findall(r"(?:tenrho|\"\.)\[([a-z,]+)\]", text):
        assert set(names.split(",")) <= set(project["optional-dependencies"])


@pages
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:)([\w./-]+)(?:#[\w-]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_that_runs_as_it_is_copied(name):
    """pytest runs these too, but among the names of their module, which a user does not have."""
    assert ">>>" in PUBLIC[name].__doc__.partition("Examples\n")[2]
    for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}):
        run_doctest(test)


def test_the_reference_lists_each_public_name_once():
    tables = [code for _, code, _ in blocks(ROOT / "docs/reference/api.md")]
    assert sorted(re.findall(r"^   ([\w.]+)$", "".join(tables), re.MULTILINE)) == sorted(PUBLIC)


def test_the_citation_is_of_this_version():
    assert f"\nversion: {tenrho.__version__}\n" in (ROOT / "CITATION.cff").read_text()

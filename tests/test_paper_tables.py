import numpy as np
import pytest

from benchmarks import paper_tables


def test_table_2_has_every_printed_digit():
    for row in paper_tables.table_2():
        for cell in row[2:]:
            measured, printed = cell.split()
            assert f"({measured})" == printed


def test_the_generator_is_the_stated_one():
    T = paper_tables.random_tensor(np.random.default_rng(0), 50, 0.05)
    assert T.nnz == pytest.approx(0.05 * 50**3, rel=0.05)
    assert T.apply(np.ones(50)).mean() == pytest.approx(62.5, rel=0.05)


def test_the_script_prints_each_row_and_agrees_with_the_proven_bounds(capsys):
    paper_tables.main(["--runs", "2", "--largest", "1000"])
    rows = [line for line in capsys.readouterr().out.splitlines() if line[2:3].isdigit()]
    assert len(rows) == 15 + 23 + 2
    assert all(row.endswith("| 0 |") for row in rows[15:])

"""Reaching a cluster, from Python and from the command line."""

import json
import socket
import subprocess
import sys

import dask
import psutil
import pytest

from tenrho.distributed.cluster import connect
from tests.distributed.cases import scattered


def run(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=300)


def test_an_unreachable_scheduler():
    # The port is ours while it is bound, and nothing listens on it.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with (
            pytest.raises(ConnectionError, match=f"no Dask scheduler answered at {address}"),
            connect(address, timeout=0.3),
        ):
            pass
    assert dask.config.get("scheduler", None) is None


def test_an_address_that_is_none():
    with (
        pytest.raises(ValueError, match="neither 'local' nor an address"),
        connect("pigeon://127.0.0.1"),
    ):
        pass


def test_connect_makes_its_client_the_one_that_holds_tensors(_shared_client):
    with connect(_shared_client.scheduler.address) as client:
        D = scattered([[0], [0]], [2], 1)
        assert any(client.has_what().values()) and D._operator.store._client is client


def test_a_local_cluster_listens_only_on_the_loopback_address(client):
    processes = [
        psutil.Process(),
        *(psutil.Process(w.pid) for w in client.cluster.workers.values()),
    ]
    sockets = [s for process in processes for s in process.net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_without_dask_the_import_names_the_extra():
    done = run("-c", "import sys; sys.modules['dask'] = None; import tenrho; tenrho.distributed")
    assert "ImportError" in done.stderr and "pip install 'tenrho[dask]'" in done.stderr


@pytest.mark.parametrize("local", [True, False])
def test_the_command_line(client, tmp_path, local):
    (tmp_path / "a.tns").write_text("1 2 2 4.0\n3 3 3 1.0\n")
    (tmp_path / "b.tns").write_text("2 1 1 1.0\n")
    scheduler = "local" if local else client.scheduler.address
    done = run("-m", "tenrho", "radius", f"{tmp_path}/*.tns", "--scheduler", scheduler, "--json")
    assert done.returncode == 0, done.stderr
    r = json.loads(done.stdout)
    assert r["lower"] <= 2 <= r["upper"] and r["converged"] and r["block"] == [1, 2]

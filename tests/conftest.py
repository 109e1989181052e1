import gc
import re
import socket
from types import SimpleNamespace

import pytest
from hypothesis import settings

from suikei.cli import main
from suikei.studies.data.addresses import TABLE_VARIABLE, shipped_table

# Loaded workbooks are millions of objects, which the usual thresholds search again and again.
gc.set_threshold(200_000, 20, 10)

pytest.register_assert_rewrite("support")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Tests neither see nor fill the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SUIKEI_CACHE", str(tmp_path_factory.mktemp("cache")))
        # The tests already use every core, so a second process to parse files only slows them.
        patch.setattr("suikei.readers.ahead.LEAST_BYTES", float("inf"))
        yield


@pytest.fixture(scope="session", autouse=True)
def _no_network(tmp_path_factory):
    """Every address, in subprocesses too, leads to a port that we hold and that takes no calls."""
    resolve = socket.getaddrinfo

    def resolve_here(host, *arguments, **options):
        if host not in (None, "localhost", "127.0.0.1", "::1"):
            pytest.fail(f"a test asked for the host {host}")
        return resolve(host, *arguments, **options)

    table = tmp_path_factory.mktemp("addresses") / "addresses.csv"
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        here = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        table.write_bytes(re.sub(rb"https?://", here.encode(), shipped_table()))
        patch.setenv(TABLE_VARIABLE, str(table))
        patch.setenv("no_proxy", "*")
        patch.setattr(socket, "getaddrinfo", resolve_here)
        yield


@pytest.fixture
def suikei(capsys):
    """Run a command line in this process; gives its `status`, `out` and `err`."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run

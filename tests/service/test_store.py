import sqlite3
from contextlib import closing

import pytest
from tests.service.harness import command

from liouville_kernel.service import journal
from liouville_kernel.service import store as storage
from liouville_kernel.service.settings import StartError
from liouville_kernel.service.store import MIGRATIONS, Receipt, Store
from liouville_protocol.errors import StorageError

ENTRIES = [journal.Entry(op="expr", names=["t1"], args=["exp(x)"])]
CONTEXT = journal.snapshot("c", "x", 1, journal.encode(ENTRIES))


@pytest.fixture
def path(state):
    state.mkdir()
    with closing(Store(state / "contexts.sqlite3")) as store:
        store.commit("c", CONTEXT, Receipt("token", b"request", b"reply"))
    return state / "contexts.sqlite3"


def edit(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def test_a_context_and_its_receipt_come_back(path):
    with closing(Store(path)) as store:
        assert store.load("c") == CONTEXT
        assert store.receipt("token") == ("token", b"request", b"reply")
        store.commit("c", None, None)
        assert (store.load("c"), store.count) == (None, 0)


def test_only_the_latest_receipts_are_kept(path, monkeypatch):
    monkeypatch.setattr(storage, "KEPT_RECEIPTS", 2)
    with closing(Store(path)) as store:
        for token in "abc":
            store.commit("c", CONTEXT, Receipt(token, b"", b""))
        assert [token for token in "abc" if store.receipt(token)] == ["b", "c"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: edit(path, "PRAGMA user_version = 99"), "has format 99"),
        (lambda path: edit(path, "PRAGMA application_id = 0"), "not a Liouville store"),
        (lambda path: path.write_bytes(b"not a database" * 100), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:4096].ljust(path.stat().st_size, b"\xff")), "is damaged"),
    ],
)
def test_a_file_that_cannot_be_used_stops_the_kernel_and_is_left_alone(path, spoil, message):
    spoil(path)
    before = path.read_bytes()
    done = command("serve", "--state", path.parent)
    assert done.returncode == 1
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert path.read_bytes() == before


def test_an_altered_journal_is_noticed(path):
    path.write_bytes(path.read_bytes().replace(b"exp(x)", b"exp(y)"))
    with closing(Store(path)) as store, pytest.raises(StorageError, match="damaged"):
        store.load("c")


def test_a_second_kernel_on_the_folder_is_refused(server, wire):
    done = command("serve", "--state", server.state)
    assert done.returncode == 3
    assert "another kernel is using" in done.stderr
    assert server.client().result("ping") == {}
    assert (server.state / "connection.json").exists()


def test_a_migration_keeps_the_data_and_a_copy_of_the_old_file(path):
    with closing(Store(path, (*MIGRATIONS, "CREATE TABLE later (value TEXT)"))) as store:
        assert store.load("c") == CONTEXT
    with pytest.raises(StartError, match="has format"):
        Store(path)
    with closing(Store(path.with_name(f"contexts.format{len(MIGRATIONS)}.sqlite3"))) as copy:
        assert copy.load("c") == CONTEXT


def test_a_migration_that_fails_changes_nothing(path):
    with pytest.raises(StartError):
        Store(path, (*MIGRATIONS, "DELETE FROM contexts; DROP TABLE missing"))
    with closing(Store(path)) as store:
        assert store.load("c") == CONTEXT

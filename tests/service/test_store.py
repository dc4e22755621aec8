import os
import sqlite3
import sys
from contextlib import closing

import pytest
from tests.service.harness import command

from liouville_kernel.requests import journal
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
        (lambda path: path.write_bytes(path.read_bytes()[:-1]), "cut short"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: (path.unlink(), edit(path, "PRAGMA journal_mode = WAL")), "needs its -wal file"),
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


def names_in(content, path):
    path.write_bytes(content)
    with closing(Store(path)) as store:
        return [each["name"] for each in store.summaries()]


def test_a_slow_copy_and_a_hard_link_hold_the_version_that_they_began_with(path, tmp_path):
    with closing(Store(path)) as store:
        store.commit("d", CONTEXT, None)
        with path.open("rb", buffering=0) as copying:
            beginning = copying.read(5000)
            store.commit("e", CONTEXT, None)
            os.link(path, path.with_name("link"))
            for name in "fgh":
                store.commit(name, CONTEXT, None)
            assert names_in(beginning + copying.read(), tmp_path / "copy") == ["c", "d"]
        assert names_in(path.with_name("link").read_bytes(), tmp_path / "copy") == ["c", "d", "e"]
        assert names_in(path.read_bytes(), tmp_path / "copy") == [*"cdefgh"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs leases")
def test_a_change_does_not_copy_the_file(path, tmp_path, monkeypatch):
    with closing(Store(path)) as store:
        store.commit("d", CONTEXT, None)
        monkeypatch.delattr("shutil.copyfile")
        for name, context, left in (("e", CONTEXT, "cde"), ("c", None, "de"), ("f", CONTEXT, "def")):
            store.commit(name, context, None)
            assert names_in(path.read_bytes(), tmp_path / "copy") == [*left]
            assert store.count == len(left)


def test_a_store_behind_a_symbolic_link_is_written_where_it_is(path, tmp_path):
    link = tmp_path / "link.sqlite3"
    link.symlink_to(path)
    with closing(Store(link)) as store:
        store.commit("d", CONTEXT, None)
    assert link.is_symlink()
    assert names_in(path.read_bytes(), tmp_path / "copy") == ["c", "d"]


def replace_with(path, content):
    path.with_name("other").write_bytes(content)
    path.with_name("other").replace(path)


@pytest.mark.parametrize("earlier", ["", "d", "de"])
@pytest.mark.parametrize("changes", ["", "fg"])
@pytest.mark.parametrize(
    ("intrude", "kept"),
    [
        (lambda path, older: path.unlink(), 0),
        (lambda path, older: [each.unlink() for each in path.parent.iterdir()], 0),
        (lambda path, older: path.write_bytes(older), 1),
        (lambda path, older: path.write_bytes(b"rubbish"), 1),
        (replace_with, 1),
    ],
)
def test_nothing_is_lost_when_the_file_is_deleted_or_overwritten(path, tmp_path, earlier, changes, intrude, kept):
    Store(tmp_path / "older").close()
    with closing(Store(path)) as store:
        for name in earlier:
            store.commit(name, CONTEXT, None)
        intrude(path, (tmp_path / "older").read_bytes())
        foreign = [path.read_bytes()] if kept else []
        assert store.load("c") == CONTEXT
        for name in changes:
            store.commit(name, CONTEXT, None)
        store.mend()
    assert [each.read_bytes() for each in path.parent.glob("contexts.foreign-*")] == foreign
    with closing(Store(path)) as store:
        assert [each["name"] for each in store.summaries()] == ["c", *earlier, *changes]
        assert store.receipt("token")


def test_a_copy_that_began_before_a_change_spoils_no_later_one(path, tmp_path):
    older = path.read_bytes()
    with closing(Store(path)) as store:
        store.commit("d", CONTEXT, None)
        with path.open("r+b") as copying:
            store.commit("e", CONTEXT, None)
            copying.write(older)
        store.commit("f", CONTEXT, None)
    assert names_in(path.read_bytes(), tmp_path / "copy") == [*"cdef"]


def test_a_store_too_large_for_memory_is_written_back(path):
    large = journal.snapshot("c", "x", 1, b" " * (1 << 20))
    with closing(Store(path)) as store:
        for name in "defg":
            store.commit(name, large, None)
    with closing(Store(path)) as store:
        store.commit("h", large, None)
        path.write_bytes(b"")
        store.mend()
    assert storage.count_sound_contexts(path, path) == 6


def test_nothing_is_written_back_to_another_folder_of_the_same_name(path):
    with closing(Store(path)) as store:
        path.parent.rename(path.parent.with_name("moved"))
        path.parent.mkdir()
        store.mend()
        with pytest.raises(StorageError, match="deleted or moved"):
            store.commit("d", CONTEXT, None)
    assert list(path.parent.iterdir()) == []

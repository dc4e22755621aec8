"""Copies of the store: plain ones, and those of `liouville backup` and `restore`."""

import shutil
import sqlite3
import tarfile
from contextlib import closing

import pytest
from tests.service.harness import ROOT, Server, command

from liouville.cli import main
from liouville_kernel.requests import journal
from liouville_kernel.service.store import Store

STORE = "contexts.sqlite3"


def run(*arguments):
    return main([str(each) for each in arguments])


def make(path, *names):
    path.parent.mkdir(exist_ok=True)
    with closing(Store(path)) as store:
        for name in names:
            store.commit(name, journal.snapshot(name, "x", 1, b'["expr", ["t"], ["exp(x)"]]\n'), None)
    return path


def names_in(path):
    with closing(Store(path)) as store:
        return [each["name"] for each in store.summaries()]


def edit(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "kernel.lock"}


@pytest.fixture
def released(state):
    """A state folder of release 0.1.0 after `kill -9`. The context `fork` is in its log only."""
    with tarfile.open(ROOT / "tests/release/0.1.0/state.tar.xz") as archive:
        archive.extractall(state, filter="data")
    return state


def test_copies_taken_during_changes_hold_all_that_was_acknowledged(state, tmp_path):
    with Server(state, hazards={}) as server:
        wire = server.client()
        names = [f"c{number:02}" for number in range(40)]
        requests = [wire.send("context/create", name=name) for name in names]
        for number, request in enumerate(requests):
            assert "result" in wire.reply(request)
            shutil.copyfile(state / STORE, tmp_path / f"copy{number}")
            if number % 10 == 0:
                assert run("backup", tmp_path / f"backup{number}", "--state", state) == 0
    for number in range(40):
        assert set(names[: number + 1]) <= set(names_in(tmp_path / f"copy{number}"))
        assert number % 10 or set(names[: number + 1]) <= set(names_in(tmp_path / f"backup{number}"))


def test_a_copy_put_back_after_a_kill_is_what_the_kernel_holds(state, tmp_path):
    with Server(state, hazards={}) as server:
        wire = server.client()
        wire.result("context/create", name="early")
        shutil.copyfile(state / STORE, tmp_path / "copy")
        wire.result("context/delete", context="early")
        wire.result("context/create", name="late")
        server.kill()
        shutil.copyfile(tmp_path / "copy", state / STORE)
        server.start()
        wire = server.client()
        wire.result("context/create", name="next")
        assert [each["name"] for each in wire.result("context/list")["contexts"]] == ["early", "next"]


def test_the_log_of_the_release_is_kept_but_not_applied_to_another_store(released, tmp_path):
    log = (released / f"{STORE}-wal").read_bytes()
    shutil.copyfile(make(tmp_path / "copy", "a"), released / STORE)
    assert names_in(released / STORE) == ["a"]
    assert [path.read_bytes() for path in released.glob("contexts*-wal")] == [log]


def test_the_log_of_the_release_is_not_applied_to_a_logged_store_that_it_would_damage(released, tmp_path):
    names = [f"c{number:03}" for number in range(300)]
    edit(make(tmp_path / "copy", *names), "PRAGMA journal_mode = WAL")
    shutil.copyfile(tmp_path / "copy", released / STORE)
    assert names_in(released / STORE) == names


def test_a_folder_of_the_release_is_backed_up_and_kept_with_its_log(released, tmp_path):
    assert run("backup", tmp_path / "backup", "--state", released) == 0
    assert "fork" in names_in(tmp_path / "backup")
    assert run("restore", make(tmp_path / "other", "a"), "--state", released) == 0
    assert names_in(released / STORE) == ["a"]
    (kept,) = released.glob("contexts.replaced-*")
    assert names_in(kept) == names_in(tmp_path / "backup")


def test_a_store_of_the_release_is_restored_with_its_log(released, tmp_path):
    assert run("restore", released / STORE, "--state", tmp_path / "new") == 0
    assert "fork" in names_in(tmp_path / "new" / STORE)


def test_each_restore_keeps_what_it_replaces(state, tmp_path, capsys):
    make(state / STORE, "a", "b")
    backup = tmp_path / "a backup?#%41"
    assert run("backup", backup, "--state", state) == 0
    assert capsys.readouterr().out == f"saved 2 contexts to {backup}\n"
    assert backup.stat().st_mode & 0o777 == 0o600
    kept = []
    for name in "cd":
        make(state / STORE, name)
        assert run("restore", backup, "--state", state) == 0
        assert names_in(state / STORE) == ["a", "b"]
        kept.append(capsys.readouterr().out.strip().partition("kept as ")[2])
    for path, name in zip(kept, "cd", strict=True):
        assert run("restore", path, "--state", state) == 0
        assert names_in(state / STORE) == ["a", "b", name]


def test_a_damaged_store_is_replaced_and_kept(state, tmp_path):
    make(state / STORE).write_bytes(b"rubbish")
    assert run("backup", tmp_path / "backup", "--state", state) == 1
    assert list(tmp_path.iterdir()) == []
    assert run("restore", make(tmp_path / "backup", "a"), "--state", state) == 0
    assert names_in(state / STORE) == ["a"]
    assert [path.read_bytes() for path in state.glob("contexts.replaced-*")] == [b"rubbish"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.unlink(), "there is no file"),
        (lambda path: (path.unlink(), path.mkdir()), "is not a file"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_text("some notes\n" * 100), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-1]), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:8192]), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"exp(x)", b"exp(y)")), "has been altered"),
        (lambda path: (path.unlink(), edit(path, "CREATE TABLE songs (title)")), "not a Liouville store"),
        (lambda path: (path.unlink(), edit(path, "PRAGMA journal_mode = WAL")), "needs its -wal file"),
        (lambda path: edit(path, "DROP TABLE receipts"), "no such table"),
        (lambda path: edit(path, "PRAGMA user_version = 99"), "has format 99"),
    ],
)
def test_an_unsound_file_is_not_restored(state, tmp_path, capsys, spoil, message):
    make(state / STORE, "a")
    before = contents(state)
    spoil(make(tmp_path / "backup", "b"))
    assert run("restore", tmp_path / "backup", "--state", state) == 1
    assert message in capsys.readouterr().err
    assert contents(state) == before
    assert run("restore", tmp_path / "backup", "--state", tmp_path / "new/state") == 1
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("action", ["backup", "restore"])
@pytest.mark.parametrize(("name", "message"), [("new/", "a folder"), ("new/.", "a folder"), ("-", "standard input")])
def test_a_name_that_is_not_that_of_a_file_is_refused(state, tmp_path, action, name, message):
    make(state / STORE, "a")
    done = command(action, name, "--state", state, cwd=tmp_path)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []


def test_nothing_is_restored_under_a_running_kernel(server, wire, tmp_path, capsys):
    assert run("restore", make(tmp_path / "backup", "b"), "--state", server.state) == 3
    assert "liouville stop" in capsys.readouterr().err
    assert wire.result("context/list") == {"contexts": []}


def test_a_backup_replaces_a_file_only_when_told_to_and_never_one_of_the_kernel(state, tmp_path, capsys):
    assert run("backup", tmp_path / "notes", "--state", state) == 1
    assert "nothing to back up" in capsys.readouterr().err
    make(state / STORE, "a")
    before = contents(state)
    (tmp_path / "notes").write_text("keep")
    (tmp_path / "link").symlink_to(state / STORE)
    assert run("backup", tmp_path / "notes", "--state", state) == 1
    assert (tmp_path / "notes").read_text() == "keep"
    for target in (tmp_path, tmp_path / "missing/backup", tmp_path / "link", state / STORE, state / f"{STORE}-wal"):
        assert run("backup", target, "--force", "--state", state) == 1
    assert contents(state) == before
    assert run("backup", tmp_path / "notes", "--force", "--state", state) == 0
    assert names_in(tmp_path / "notes") == ["a"]

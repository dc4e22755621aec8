"""What users stored with a release, and the programs that they wrote against it, keep working."""

import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from tests.service.harness import Server, environment, short_folder

HERE = Path(__file__).parent
ANSWERS = [json.loads(line) for line in (HERE / "0.1.0/answers.jsonl").read_text(encoding="utf-8").splitlines()]


@pytest.fixture(scope="module")
def wire():
    with short_folder() as state:
        with tarfile.open(HERE / "0.1.0/state.tar.xz") as archive:
            archive.extractall(state, filter="data")
        assert (state / "contexts.sqlite3-wal").stat().st_size
        with Server(state, "--workers", 1) as server:
            yield server.client()


def holds(reply, recorded):
    """A reply may have further fields, and other warnings."""
    if isinstance(recorded, dict):
        kept = recorded.keys() - {"warnings"}
        return isinstance(reply, dict) and all(key in reply and holds(reply[key], recorded[key]) for key in kept)
    if isinstance(recorded, list):
        return isinstance(reply, list) and len(reply) == len(recorded) and all(map(holds, reply, recorded))
    return reply == recorded


@pytest.mark.parametrize("context", sorted({each["params"].get("context", "") for each in ANSWERS}))
def test_a_state_folder_of_the_release_gives_the_answers_of_the_release(wire, context):
    changed = []
    for each in ANSWERS:
        if each["params"].get("context", "") == context:
            reply = wire.reply(wire.send(each["method"], **each["params"]))
            if not holds(reply.get("result"), each["result"]):
                changed.append((each, reply))
    assert changed == []


def test_a_program_written_against_the_release_runs():
    with short_folder() as state:
        line = [sys.executable, HERE / "client_program.py", state]
        done = subprocess.run(line, capture_output=True, text=True, env=environment(), check=False)
    assert done.stdout == "done\n", done.stderr

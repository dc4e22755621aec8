import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or os.sched_getscheduler(0) != os.SCHED_OTHER, reason="needs Linux's usual policy"
)


def test_the_server_preempts_others_unless_it_has_a_lone_request(wire):
    wire.result("integrate", expr="!echo")
    stats = wire.result("stats")
    assert os.sched_getscheduler(stats["pid"]) == os.SCHED_BATCH
    assert {os.sched_getscheduler(worker["pid"]) for worker in stats["workers"]} == {os.SCHED_OTHER}
    wire.send("integrate", expr="!sleep 30")
    wire.result("integrate", expr="!echo again")
    assert os.sched_getscheduler(stats["pid"]) == os.SCHED_OTHER


def test_a_policy_of_the_user_stands():
    program = """
import os
from liouville_kernel.service.scheduling import Relay
os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
Relay().set_quiet(True)
print(os.sched_getscheduler(0))
"""
    assert int(subprocess.check_output([sys.executable, "-c", program])) == os.SCHED_IDLE

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the policies are Linux's")


def test_the_server_does_not_preempt_but_its_workers_may(wire):
    wire.result("integrate", expr="!echo")
    stats = wire.result("stats")
    assert os.sched_getscheduler(stats["pid"]) == os.SCHED_BATCH
    assert {os.sched_getscheduler(worker["pid"]) for worker in stats["workers"]} == {os.sched_getscheduler(0)}


def test_a_policy_of_the_user_stands():
    program = """
import os
from liouville_kernel.service.scheduling import finish_before_handing_over
os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
finish_before_handing_over()
print(os.sched_getscheduler(0))
"""
    assert int(subprocess.check_output([sys.executable, "-c", program])) == os.SCHED_IDLE

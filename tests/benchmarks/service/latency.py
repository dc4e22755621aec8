"""What the service adds to a request, and how soon it can end one."""

import subprocess
import sys
import time

from tests.benchmarks.service.measuring import Figure, medians, seconds
from tests.service.harness import Server, Wire, short_folder

ECHO = """
import sys, zmq
socket = zmq.Context().socket(zmq.ROUTER)
socket.bind(sys.argv[1])
while True:
    socket.send_multipart(socket.recv_multipart())
"""


def round_trip(seed):
    with short_folder() as folder, Server(folder, hazards={}) as server:
        echo = subprocess.Popen([sys.executable, "-c", ECHO, f"ipc://{folder}/echo.sock"])
        try:
            bare, wire = Wire(f"ipc://{folder}/echo.sock"), server.client()
            fresh = iter(range(10**9))
            actions = [
                lambda: bare.reply(bare.send("ping")),
                lambda: wire.result("ping"),
                lambda: wire.result("integrate", expr="x*exp(x^2)"),
                lambda: wire.result("integrate", expr=f"!echo {next(fresh)}"),
            ]
            echoed, ping, repeated, idle = medians(actions, rounds=30, burst=100)
            bare.socket.close()
        finally:
            echo.kill()
            echo.wait()
    yield Figure("bare pyzmq echo", 1e6 * echoed, "µs")
    yield Figure("ping", 1e6 * ping, "µs")
    yield Figure("repeated integral", 1e6 * repeated, "µs")
    yield Figure("new request to a worker that does nothing", 1e6 * idle, "µs")
    yield Figure("ping / echo", ping / echoed, at_most=3)
    yield Figure("repeated integral / ping", repeated / ping, at_most=2)


def stopping(seed):
    late, cancels, recoveries = [], [], []
    with short_folder() as folder, Server(folder, hazards={"workers": 1}) as server:
        wire = server.client()
        wire.wait_for_workers(1)
        for _ in range(10):
            late.append(seconds(wire.error, "integrate", expr="!flint", timeout=0.3) - 0.3)
            request = wire.send("integrate", expr="!flint")
            time.sleep(0.3)
            cancels.append(seconds(lambda request=request: (wire.cancel(request), wire.reply(request))))
            recoveries.append(seconds(wire.result, "integrate", expr="!echo", cache=False))
    yield Figure("reply after the time limit, inside FLINT, worst of 10", 1e3 * max(late), "ms", at_most=100)
    yield Figure("reply after a cancel, inside FLINT, worst of 10", 1e3 * max(cancels), "ms", at_most=100)
    yield Figure("next request on the new worker, worst of 10", 1e3 * max(recoveries), "ms")

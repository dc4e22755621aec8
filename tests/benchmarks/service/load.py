"""Fifty clients on TCP loopback send mixed requests while workers are killed at random."""

import contextlib
import os
import random
import signal
import time
from collections import Counter

import psutil
import zmq
from tests.benchmarks.service.measuring import Figure, integrand
from tests.service.harness import Server, short_folder

IN_FLIGHT = 4
KILL_EVERY = 200


def _request(generator, context):
    expr = integrand(generator)
    choices = {
        40: ("integrate", {"expr": expr}),
        15: ("integrate", {"expr": f"x^{generator.randint(1, 20)}*exp(x)"}),
        14: ("ping", {}),
        10: ("differentiate", {"expr": expr}),
        9: (
            "integrate",
            {"expr": f"t^{generator.randint(1, 4)}/(t + {generator.randint(1, 999)})", "context": context},
        ),
        5: ("integrate", {"expr": f"{expr} +* 2"}),
        4: ("context/describe", {"context": context}),
        2: ("context/assume", {"context": context, "name": f"a{generator.randint(1, 9)}", "sign": "positive"}),
        1: ("stats", {}),
    }
    return generator.choices(list(choices.values()), list(choices))[0]


def _private_megabytes(pid):
    """Without mapped files, whose share depends on what else is running."""
    size = psutil.Process(pid).memory_info()
    return (size.rss - getattr(size, "shared", 0)) / 1e6


def load(seed, clients=50, requests=20_000):
    generator = random.Random(seed)
    with short_folder() as folder, Server(folder, "--workers", 2, "--bind", "tcp://127.0.0.1:*") as server:
        keys = [key.encode() for key in server.connection[1:]]
        options = dict(zip(("curve_serverkey", "curve_publickey", "curve_secretkey"), keys, strict=True))
        control, *wires = [server.client(**options) for _ in range(clients + 1)]
        poller, numbers = zmq.Poller(), {}
        for number, wire in enumerate(wires):
            wire.result("context/create", name=f"c{number}")
            wire.result("context/adjoin", context=f"c{number}", expr=f"exp({number + 1}*x)", name="t")
            poller.register(wire.socket, zmq.POLLIN)
            numbers[wire.socket] = number
        replies, outcomes, memory = Counter(), Counter(), []

        def send(number):
            if len(replies) < requests:
                method, params = _request(generator, f"c{number}")
                request = wires[number].send(method, **params)
                replies[number, request] = 0
                if generator.random() < 0.005:
                    wires[number].cancel(request)

        began, answered = time.perf_counter(), 0
        for number in [*range(clients)] * IN_FLIGHT:
            send(number)
        # The short wait at the end is for any reply that comes twice.
        while ready := poller.poll(60_000 if answered < requests else 500):
            for socket, _ in ready:
                message = wires[numbers[socket]].receive()
                if "id" not in message:
                    continue
                replies[numbers[socket], message["id"]] += 1
                outcomes[message.get("error", {}).get("code", "result")] += 1
                answered += 1
                if answered % (requests // 10) == 0:
                    memory.append(_private_megabytes(server.process.pid))
                elif generator.randrange(KILL_EVERY) == 0 and (workers := control.result("stats")["workers"]):
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(generator.choice(workers)["pid"], signal.SIGKILL)
                send(numbers[socket])
        yield Figure("requests a second", requests / (time.perf_counter() - began))
        yield Figure("workers replaced", control.result("stats")["restarts"])
    for outcome, count in outcomes.most_common():
        yield Figure(f"replies: {outcome}", count)
    yield Figure("answered exactly once", sum(count == 1 for count in replies.values()), at_least=requests)
    yield Figure("memory of the server, at half way", memory[4], "MB")
    yield Figure("memory of the server, at the end", memory[9], "MB")
    yield Figure("end / half way", memory[9] / memory[4], at_most=1.1)


def long_run(seed, requests=20_000):
    """Under `load` no worker grows old. Here one takes every request, and none is repeated."""
    generator, memory = random.Random(seed), []
    with short_folder() as folder, Server(folder, "--workers", 1) as server:
        wire = server.client()
        (worker,) = wire.wait_for_workers(1)
        for _ in range(10):
            for _ in range(requests // 10):
                wire.result("integrate", expr=integrand(generator))
            memory.append(_private_megabytes(worker["pid"]))
    yield Figure("memory of the worker, at the end", memory[9], "MB")
    yield Figure("growth for each request of the second half", 2e3 * (memory[9] - memory[4]) / requests, "kB")

"""Runs jobs through seeded faults, and compares them with the same jobs left alone."""

import json
import random
import signal
import time
from collections import Counter

from harness import figures, finish, free_port, wait_for

JOBS = [
    "simulate array:p=23,gamma=3 --ebn0 4,5 --errors 3000 --frames 3e5",
    "sets tanner155 --max-a 10 --max-b 4",
    "optimize array:p=11,gamma=3,q=4 --channel nlm --wear 9.5 --errors 30 --measure simulation",
    "estimate array:p=11,gamma=3 --ebn0 8 --iterations 10 --max-a 4 --impulses 500 --trials 2e4",
]


class Chaos:
    """A coordinator and three workers. A subclass may put them on hosts of their own."""

    host = listen = "127.0.0.1"
    kinds = ["kill worker", "drain worker", "stop worker", "kill", "drain", "stop"]

    def __init__(self, subfloor, seed):
        self.subfloor = subfloor
        self.random = random.Random(seed)
        self.done = Counter()
        self.deck = []
        self.port = free_port()
        subfloor.run(f"credentials keys --hosts {self.host}")
        self.where = f"--server {self.host}:{self.port} --credentials keys/client"
        self.server = self.start_server()
        self.workers = [self.start_worker(number) for number in range(3)]

    def prefix(self, number):
        return ()

    def start_server(self):
        flags = "--lease 1 --credentials keys/coordinator"
        return self.subfloor.serve(port=self.port, host=self.listen, flags=flags)[0]

    def start_worker(self, number):
        flags = f"--credentials keys/worker --threads {1 + number % 2} --drain 0.2"
        return self.subfloor.start(
            f"worker --server {self.host}:{self.port} {flags}", self.prefix(number)
        )

    def inject(self, kind, number):
        on_worker = kind.endswith("worker")
        process = self.workers[number] if on_worker else self.server
        assert process.poll() is None, process.stderr.read()
        if kind.startswith("stop"):
            process.send_signal(signal.SIGSTOP)
            time.sleep(self.random.uniform(0.2, 1.6))
            process.send_signal(signal.SIGCONT)
            return
        process.send_signal(signal.SIGKILL if kind.startswith("kill") else signal.SIGTERM)
        process.communicate(timeout=60)
        if on_worker:
            self.workers[number] = self.start_worker(number)
        else:
            self.server = self.start_server()

    def survive(self, faults):
        """Runs the jobs with one seed after another, until there have been this many faults."""
        seed = 0
        while self.done.total() < faults:
            seed += 1
            try:
                self.run(JOBS, seed, faults - self.done.total())
            except AssertionError:
                print(f"After {dict(self.done)}, the coordinator's status is {self.server.poll()}")
                self.server.kill()
                print(self.server.communicate()[1])
                raise
            print(f"{self.done.total()} faults, {seed * len(JOBS)} jobs undisturbed", flush=True)

    def run(self, jobs, seed, most):
        """Injects up to `most` faults, each while a job is unfinished."""
        commands = [f"{job} --seed {seed}" for job in jobs]
        before = len(self.subfloor.json(f"jobs list {self.where}")["jobs"])
        outputs = [self.subfloor.folder / f"{seed}-{i}.json" for i in range(len(jobs))]
        clients = [
            self.subfloor.start(
                f"{command} {self.where} --json", ("sh", "-c", 'exec "$@" >"$0"', output)
            )
            for command, output in zip(commands, outputs)
        ]
        wait_for(
            lambda: len(self.subfloor.json(f"jobs list {self.where}")["jobs"]) == before + len(jobs)
        )
        for _ in range(most):
            time.sleep(self.random.uniform(0.05, 0.5))
            if all(
                job["state"] == "DONE"
                for job in self.subfloor.json(f"jobs list {self.where}")["jobs"]
            ):
                break
            self.deck = self.deck or self.random.sample(self.kinds, len(self.kinds))
            self.done[self.deck[-1]] += 1
            self.inject(self.deck.pop(), self.random.randrange(len(self.workers)))
        for client in clients:
            finish(client)
        for command, output in zip(commands, outputs):
            assert figures(json.loads(output.read_text())) == figures(
                self.subfloor.json(command)
            ), command

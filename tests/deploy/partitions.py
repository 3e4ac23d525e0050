"""./dev chaos: the faults of the tests, many more of them, and partitions between hosts."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from chaos import Chaos
from harness import Subfloor

CUT = """table inet cut {
  chain incoming { type filter hook input priority 0; policy drop; }
  chain outgoing { type filter hook output priority 0; policy drop; }
}"""


def sh(command, stdin=None):
    subprocess.run(command.split(), input=stdin, text=True, check=True)


class Partitioned(Chaos):
    """Each worker has a network namespace, on a bridge with the coordinator."""

    host = listen = "10.74.0.1"
    kinds = Chaos.kinds + ["cut off one", "cut off all"]

    def __init__(self, subfloor, seed):
        Path("/run/netns").mkdir(exist_ok=True)
        sh("mount -t tmpfs tmpfs /run/netns")
        sh("ip link add hosts up type bridge")
        sh(f"ip address add {self.host}/24 dev hosts")
        for n in range(3):
            sh(f"ip netns add host{n}")
            sh(f"ip link add port{n} up master hosts type veth peer name eth0 netns host{n}")
            sh(f"ip -n host{n} address add 10.74.0.{10 + n}/24 dev eth0")
            sh(f"ip -n host{n} link set eth0 up")
        super().__init__(subfloor, seed)

    def prefix(self, number):
        return ("ip", "netns", "exec", f"host{number}")

    def inject(self, kind, number):
        if not kind.startswith("cut"):
            return super().inject(kind, number)
        hosts = [number] if kind.endswith("one") else range(3)
        for n in hosts:
            sh(f"ip netns exec host{n} nft -f -", CUT)
        time.sleep(self.random.uniform(0.5, 2.5))
        for n in hosts:
            sh(f"ip netns exec host{n} nft delete table inet cut")


def main(wanted):
    with tempfile.TemporaryDirectory() as folder:
        subfloor = Subfloor(Path(folder))
        try:
            chaos = Partitioned(subfloor, seed=1)
            chaos.survive(wanted)
            print(dict(chaos.done))
        finally:
            subfloor.close()


if __name__ == "__main__":
    main(int(sys.argv[1]))

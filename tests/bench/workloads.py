"""What is simulated, in the words of Subfloor and of AFF3CT."""

import shlex
from dataclasses import dataclass, field, replace
from pathlib import Path

import peer

ARRAY = "array:p=47,gamma=4"
GF4 = "scb:p=37,rows=0-2,columns=0-26,q=4"

MIN_SUM = {"algorithm": "min-sum", "schedule": "layered", "fixed": "4.2", "offset": "0.5"}


@dataclass
class Workload:
    name: str
    code: str
    ebn0: float
    frames: int
    decoder: dict[str, str] = field(default_factory=dict)
    peer: str = ""  # AFF3CT's flags for the same decoder.

    def command_without_frames(self) -> str:
        names = {"algorithm": "decoder"}
        flags = " ".join(f"--{names.get(key, key)} {value}" for key, value in self.decoder.items())
        return f"simulate {self.code} --ebn0 {self.ebn0} {flags}"

    def command(self) -> str:
        return f"{self.command_without_frames()} --frames {self.frames}"


W1 = Workload("W1 fixed-point min-sum", ARRAY, 5.6, 1_000_000, MIN_SUM, peer.BYTES)
W2 = Workload("W2 float sum-product", ARRAY, 5.6, 160_000, {}, f"{peer.SUM_PRODUCT} -i 50")
W3 = Workload("W3 soft-xor", ARRAY, 5.6, 300_000, {"algorithm": "soft-xor", "fixed": "4.2"})
W4 = Workload("W4 GF(4) FFT-QSPA", GF4, 5.0, 100_000)


def nand_code(matrices: Path) -> str:
    return f"{shlex.quote(str(matrices / 'nand_4k_z256.txt'))} --circulant 256"


def standard_workloads(matrices: Path | None) -> list[Workload]:
    """W1's decoder on the codes of products."""
    loads = [replace(W1, name="802.3an, 4.4 dB", code="ethernet", ebn0=4.4, frames=600_000)]
    if matrices:
        nand = nand_code(matrices)
        loads.append(replace(W1, name="NAND, 4.6 dB", code=nand, ebn0=4.6, frames=30_000))
    # The parity bits of these two would hold the FER above 1e-2.
    wide = replace(W1, peer="", decoder={**MIN_SUM, "count": "information"})
    return loads + [
        replace(wide, name="5G, 0.5 dB", code="nr:k=8448,n=25344", ebn0=0.5, frames=10_000),
        replace(wide, name="DVB-S2, 1 dB", code="dvbs2:n=64800,rate=1/2", ebn0=1, frames=2560),
    ]

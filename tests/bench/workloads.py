"""What is simulated, in the words of Subfloor and of AFF3CT."""

from dataclasses import dataclass, field, replace
from pathlib import Path

ARRAY = "array:p=47,gamma=4"
GF4 = "scb:p=37,rows=0-2,columns=0-26,q=4"

MIN_SUM = {"algorithm": "min-sum", "schedule": "layered", "fixed": "4.2", "offset": "0.5"}
PEER_MIN_SUM = (
    "-p 8 -F 32 --dec-type BP_HORIZONTAL_LAYERED --dec-implem OMS --dec-off 2 "
    "--qnt-implem FAST --qnt-bits 6 --qnt-dec 2"
)
PEER_SUM_PRODUCT = "-p 32 -F 8 --dec-type BP_FLOODING --dec-implem SPA"


@dataclass
class Workload:
    name: str
    code: str
    ebn0: float
    frames: int
    decoder: dict[str, str] = field(default_factory=dict)
    simd: str = ""
    goal: int = 0  # In IT++ units.
    peer: str = ""  # AFF3CT's flags for the same decoder.
    peer_goal: int = 0

    def command(self) -> str:
        names = {"algorithm": "decoder"}
        flags = " ".join(f"--{names.get(key, key)} {value}" for key, value in self.decoder.items())
        simd = f" --simd {self.simd}" if self.simd else ""
        return f"simulate {self.code} --ebn0 {self.ebn0} --frames {self.frames} {flags}{simd}"


W1 = Workload("W1 fixed-point min-sum", ARRAY, 5.6, 3_000_000, MIN_SUM, "", 660, PEER_MIN_SUM, 4)
W2 = Workload("W2 float sum-product", ARRAY, 5.6, 400_000, {}, "", 100, PEER_SUM_PRODUCT, 5)
W3 = Workload(
    "W3 soft-xor", ARRAY, 5.6, 1_000_000, {"algorithm": "soft-xor", "fixed": "4.2"}, goal=250
)
W4 = Workload("W4 GF(4) FFT-QSPA", GF4, 5.0, 250_000, goal=70)


def variations(ethernet: Path | None, wimax: Path | None) -> list[Workload]:
    like_w1 = replace(W1, goal=0, peer_goal=2)
    loads = [
        replace(like_w1, name="W1 at 4.4 dB", ebn0=4.4, frames=500_000),
        replace(like_w1, name="W1 held to AVX2", simd="avx2", frames=2_000_000),
        replace(W2, name="W2 held to AVX2", simd="avx2", frames=250_000, goal=0, peer_goal=2),
    ]
    if ethernet:
        loads.append(
            replace(
                like_w1, name="W1 on 802.3an, 4.2 dB", code=str(ethernet), ebn0=4.2, frames=500_000
            )
        )
    if wimax:
        loads.append(
            replace(like_w1, name="W1 on WiMAX, 3 dB", code=str(wimax), ebn0=3, frames=2_000_000)
        )
    return loads

"""Estimates beside plain simulation, on settings that are drawn at random."""

import math
import random
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timed_job import BUILD, rate, run_job, verdict

SETTINGS = 40
ERRORS = 50
HIGHEST_FER = 1e-5

# Close below that, since the cost of plain simulation is the cost of this benchmark.
AIM = 7e-6

# The lengths in bits of a few settings. The others are short, so that the whole takes half an hour.
LONG = {9: 2500, 19: 4000, 29: 8000, 39: 40_000}

CHANNELS = {
    "awgn": "ebn0",
    "bsc": "rber",
    "nlm": "wear",
    "chmm": "wear",
    "flash --device tlc.csv": "rber",
    "pr --passes 2": "snr",
}


@dataclass
class Setting:
    code: str
    bits: int
    channel: str
    decoder: str
    table: str = ""  # The shifts of a code that has no recipe.


def irregular_table(draw: random.Random, rows: int, columns: int, z: int) -> str:
    """Shifts with a staircase of weight 2 and other weights of 3 to 5, and few 4-cycles."""
    table = [[-1] * columns for _ in range(rows)]
    differences: set[tuple[int, int, int]] = set()
    for column in range(columns):
        used = [column, column + 1]
        if column >= rows - 1:
            used = sorted(draw.sample(range(rows), min(rows, draw.choice([3, 3, 4, 5]))))
        for _ in range(200):
            shifts = {row: draw.randrange(z) for row in used}
            pairs = {(i, j, (shifts[i] - shifts[j]) % z) for i in used for j in used if i < j}
            if not pairs & differences:
                break
        differences |= pairs
        for row, shift in shifts.items():
            table[row][column] = shift
    return "".join(" ".join(map(str, row)) + "\n" for row in table)


def draw_code(
    draw: random.Random, family: str, bits: int, q: int, wider: int
) -> tuple[str, int, str]:
    """Returns the code's arguments, its length in bits, and its table if it has one."""
    width = q // 2
    symbols = bits // width
    labels = f",q={q},seed={draw.randrange(1000)}" if q > 2 else ""
    if family == "coupled":
        p = min((5, 7, 11, 13, 17)[wider:], key=lambda prime: abs(prime * prime * 6 - symbols))
        coupling = max(3, round(symbols / p / p))
        cut = f"{p // 4}/{p // 2}/{3 * p // 4 + 1}"
        return f"sc:p={p},cut={cut},coupling={coupling}{labels}", p * p * coupling * width, ""
    gamma = 3 if symbols < 400 else draw.choice([3, 4])
    kappa = max(gamma + 2, round(math.sqrt(symbols) / draw.uniform(2.2, 4)))
    kappa += 4 * wider
    z = max(-(-symbols // kappa), 2 * kappa if wider else 0)
    if family == "irregular":
        rows, columns = gamma + 2, kappa + 3
        z = max(-(-symbols // columns), columns if wider else 0)
        return f"table.txt --circulant {z}", columns * z, irregular_table(draw, rows, columns, z)
    labels = labels or f",seed={draw.randrange(1000)}"
    return f"qc:gamma={gamma},kappa={kappa},z={z}{labels}", kappa * z * width, ""


def draw_setting(seed: int, number: int, wider: int) -> Setting:
    """`wider` raises the rate of the code."""
    draw = random.Random(f"{seed}/{number}")
    # Every channel and family gets its turns. The longest code is read as NAND Flash is.
    channel = (
        list(CHANNELS)[number % 6] if number not in LONG else ["awgn", "bsc"][number // 10 % 2]
    )
    family = ["regular", "irregular", "coupled"][number // 6 % 3]
    if number in LONG:
        family = ["regular", "irregular"][number // 10 % 2]
    q = 4 if family != "irregular" and number not in LONG and draw.random() < 0.4 else 2
    longest = 300 if channel.startswith("pr") or q > 2 else 1200
    bits = LONG.get(number, round(100 * (longest / 100) ** draw.random()))
    code, bits, table = draw_code(draw, family, 100 if number == 0 else bits, q, wider)

    four_bits = "--decoder min-sum --fixed 3.1 --scale 0.75"
    decoder = draw.choice([four_bits, four_bits, "--decoder min-sum --scale 0.8", ""])
    if q > 2 or number in LONG:
        decoder = four_bits if q == 2 else ""
    if q == 2 and (number in LONG or draw.random() < 0.5):
        decoder += " --schedule layered"
    decoder += f" --iterations {draw.choice([5, 10, 20, 50, 100])}"
    return Setting(code, bits, channel, decoder.strip(), table)


def place_of(points: list[Any], axis: str, fer: float) -> float:
    """Where the line through the nearest two points has this rate."""
    first, second = sorted(points, key=lambda point: abs(math.log(point["fer"] / fer)))[:2]
    along = math.log(fer / first["fer"]) / math.log(second["fer"] / first["fer"])
    if axis in ("ebn0", "snr"):
        return round(float(first[axis] + along * (second[axis] - first[axis])), 2)
    return float(f"{first[axis] * (second[axis] / first[axis]) ** along:.3g}")


def measure(setting: Setting, folder: Path) -> tuple[str, Any, Any] | None:
    """Returns the place, the estimate and the plain simulation, if the code ever fails so often."""
    (folder / "table.txt").write_text(setting.table)
    flags = f"{setting.code} --channel {setting.channel} {setting.decoder}"
    flags = flags.replace("table.txt", shlex.quote(str(folder / "table.txt")))
    flags = flags.replace("tlc.csv", shlex.quote(str(BUILD.parent / "examples" / "tlc.csv")))
    axis = CHANNELS[setting.channel]
    # A rough curve on other noise only finds the place. Plain simulation then has the last word.
    rough = f"estimate {flags} --down-to {AIM} --precision 0.6 --seed 1000"
    rough += " --max-a 4 --impulses 1000 --trials 2e4"
    points = [point for point in run_job(rough).result["points"] if point["fer"] > 0]
    if len(points) < 2:
        return None
    aim = AIM
    while True:
        place = f"--{axis} {place_of(points, axis, aim)}"
        stop = f"--errors {ERRORS} --frames 1e8"
        (plain,) = run_job(f"simulate {flags} {place} {stop} --seed 2000").result["points"]
        if plain["fer"] <= HIGHEST_FER:
            break
        aim *= AIM / plain["fer"]
    (estimate,) = run_job(f"estimate {flags} {place} --work 2m").result["points"]
    return place, estimate, plain


def bench_agreement(seed: int, only: list[int] | None) -> None:
    print(
        f"Estimates beside plain simulation to {ERRORS} errors, draw {seed}; the goal is 90% within"
        " 1.5x, and none 3x low unless it says that it is a lower bound"
    )
    numbers = only or list(range(SETTINGS))
    close = silently_low = 0
    for number in numbers:
        # A code of low rate outlasts the most wear that a Flash model has.
        for wider in range(4):
            setting = draw_setting(seed, number, wider)
            with tempfile.TemporaryDirectory() as folder:
                if measured := measure(setting, Path(folder)):
                    break
        else:
            raise SystemExit(f"setting {number} never reaches an FER of {AIM}")
        place, estimate, plain = measured
        ratio = estimate["fer"] / (plain["fer"] or plain["fer_high"])
        close += 1 / 1.5 <= ratio <= 1.5
        silently_low += ratio < 1 / 3 and not estimate["lower_bound"]
        largest = max(estimate["methods"], key=lambda part: float(part["fer"]))["method"].lower()
        print(
            f"{number}: {setting.code}, {setting.bits} bits, {setting.channel} {place},"
            f" {setting.decoder}\n  estimate {rate(estimate)} by {largest}, simulation"
            f" {rate(plain)} from {plain['frame_errors']} errors, ratio {ratio:.2f}"
            f"{verdict(1 / 1.5 <= ratio <= 1.5)}",
            flush=True,
        )
    met = close >= 0.9 * len(numbers) and silently_low == 0
    print(
        f"{close} of {len(numbers)} within 1.5x, and {silently_low} silently 3x low{verdict(met)}"
    )

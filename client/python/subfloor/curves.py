"""A result's points as lines, a table or a plot."""

import importlib
from typing import Any

from .records import Record

# A point has several of these, and the first that it has is what was swept.
AXES = {
    "esn0": "Es/N0 (dB)",
    "sigma": "Noise deviation",
    "ebn0": "Eb/N0 (dB)",
    "snr": "SNR (dB)",
    "erasure": "Erasure probability",
    "rber": "Raw bit error rate",
}


def optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {module.split('.')[0]}, which is not installed") from error


def curves_of(result: Record) -> list[tuple[str, list[Record]]]:
    """Each code's name and points. A sweep has one code, without a name."""
    if "worst_page" in result:
        pages = sorted({point.page for point in result.points})
        return [(f"page {page}", [of for of in result.points if of.page == page]) for page in pages]
    if "points" in result:
        return [("", result.points)]
    if "best" in result:
        return [(each.name, each.points) for each in result.candidates]
    if "ranking" in result:
        return [(each.name, each.get("points") or [each.point]) for each in result.ranking]
    parts = (part for part in ("before", "after") if part in result)
    curves = [(part, [*result[f"{part}_curve"], result[part]]) for part in parts]
    return curves + ([("sum-product", [result.sum_product])] if "sum_product" in result else [])


def axis_of(point: Record) -> str:
    return next(axis for axis in AXES if axis in point)


def lines_of(result: Record) -> list[str]:
    lines = []
    for part, points in curves_of(result):
        for point in points:
            rate = f"{point.fer:.2e} ({point.fer_low:.1e} to {point.fer_high:.1e})"
            lines.append(
                f"{part} {axis_of(point)} {point[axis_of(point)]:g}: FER ".lstrip()
                + (rate if point.fer > 0 else f"below {point.fer_high:.1e}")
                + (", a lower bound" if point.lower_bound else "")
            )
    return lines


def points_of(result: Record) -> list[tuple[str, list[Record]]]:
    curves = curves_of(result)
    if not any(points for _, points in curves):
        raise ValueError(f"job {result.job_id} has no error rates")
    return curves


def frame_of(result: Record) -> Any:
    rows = [
        {
            **({"part": part} if part else {}),
            **{name: value for name, value in point.items() if not isinstance(value, (list, dict))},
            "warnings": ". ".join(point.warnings),
        }
        for part, points in points_of(result)
        for point in points
    ]
    return optional("pandas").DataFrame(rows)


def plot(result: Record, axes: Any, rate: str, label: str | None) -> Any:
    """A triangle points up from a lower bound, and down from the bound where nothing failed."""
    curves = points_of(result)
    first = curves[0][1][0]
    if f"{rate}_high" not in first:
        raise ValueError(f"rate: these points have no {rate}")
    axes = axes or optional("matplotlib.pyplot").gca()
    axis = axis_of(first)
    for part, points in curves:
        seen = [point for point in points if point[rate] > 0]
        below = [point[rate] - point[f"{rate}_low"] for point in seen]
        above = [point[f"{rate}_high"] - point[rate] for point in seen]
        name = ": ".join(word for word in (label, part) if word)
        line = axes.errorbar(
            [point[axis] for point in seen],
            [point[rate] for point in seen],
            [below, above] if seen else None,
            marker="o",
            capsize=3,
            label=name or None,
        )[0]
        for point in points:
            if point.lower_bound or point[rate] == 0:
                marker = "^" if point[rate] > 0 else "v"
                axes.plot(point[axis], point[f"{rate}_high"], marker, color=line.get_color())
    axes.set(xlabel=AXES[axis], ylabel=rate.upper(), yscale="log")
    axes.grid(True)
    if axes.get_legend_handles_labels()[1]:
        axes.legend()
    return axes

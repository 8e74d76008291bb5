"""The rows of the benchmark's tables, and their Markdown."""

from dataclasses import dataclass
from typing import ClassVar

MOST_GROWTH = 12


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{float(f'{value:.3g}'):,g}"


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{figure(seconds)} s"
    return f"{figure(1e3 * seconds)} ms" if seconds >= 1e-3 else f"{figure(1e6 * seconds)} µs"


def size(count: float) -> str:
    return f"{figure(count / 1e6)} MB" if count >= 1e6 else f"{figure(count / 1e3)} kB"


def percent(error: float) -> str:
    return "< 0.001 %" if error < 1e-5 else f"{100 * error:.2g} %"


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


@dataclass(frozen=True)
class Side:
    seconds: float
    error: float  # against the converged answer, as a share


@dataclass(frozen=True)
class Comparison:
    HEADER: ClassVar = (
        "Work",
        "Peer",
        "mphi",
        "Peer's time",
        "Ratio",
        "Target",
        "mphi's error",
        "Peer's error",
    )

    work: str
    peer: str
    ours: Side
    theirs: Side
    target: float | None  # the least ratio; None for a row that is only for information

    def cells(self) -> list[str]:
        ratio = self.theirs.seconds / self.ours.seconds
        return [
            self.work,
            self.peer,
            duration(self.ours.seconds),
            duration(self.theirs.seconds),
            figure(ratio),
            f"{self.target:g}, {verdict(ratio >= self.target)}" if self.target else "",
            percent(self.ours.error),
            percent(self.theirs.error),
        ]


@dataclass(frozen=True)
class Floor:
    HEADER: ClassVar = ("Curve", "One evaluation a point", "mphi", "mphi over that")

    work: str
    least: float
    seconds: float

    def cells(self) -> list[str]:
        times = map(duration, (self.least, self.seconds))
        return [self.work, *times, f"{self.seconds / self.least:.1f}"]


@dataclass(frozen=True)
class Growth:
    HEADER: ClassVar = (
        "Ten times the",
        "Counts",
        "Time",
        "Factor",
        "Peak memory",
        "Factor",
        f"At most {MOST_GROWTH}",
    )

    what: str
    count: int  # the smaller
    seconds: tuple[float, float]
    peak_bytes: tuple[float, float]

    def cells(self) -> list[str]:
        slower, larger = (big / small for small, big in (self.seconds, self.peak_bytes))
        return [
            self.what,
            f"{self.count:,} → {10 * self.count:,}",
            " → ".join(map(duration, self.seconds)),
            f"{slower:.1f}",
            " → ".join(map(size, self.peak_bytes)),
            f"{larger:.1f}",
            verdict(max(slower, larger) <= MOST_GROWTH),
        ]


@dataclass(frozen=True)
class Limit:
    HEADER: ClassVar = ("Whole process", "Measured", "Target")

    what: str
    measured: str
    target: str
    is_met: bool

    def cells(self) -> list[str]:
        return [self.what, self.measured, f"{self.target}, {verdict(self.is_met)}"]


Row = Comparison | Floor | Growth | Limit


class Printer:
    """Prints each row as it comes, under a new header when its kind changes."""

    def __init__(self) -> None:
        self._header: tuple[str, ...] = ()

    def add(self, row: Row) -> None:
        if self._header != row.HEADER:
            self._header = row.HEADER
            print(f"\n| {' | '.join(self._header)} |\n|{'---|' * len(self._header)}")
        print(f"| {' | '.join(row.cells())} |", flush=True)

"""Decides whether a measured figure got worse. The record of a figure is its row in the docs, and nothing else."""
import math
import re
from dataclasses import dataclass
from decimal import Decimal

COLUMNS = ["Measure", "Result", "Target", "Allowance"]


@dataclass(frozen=True)
class Allowance:
    """How much worse than its record a figure may be: `factor` times, or for a level in dB, by `decibels`."""

    text: str
    factor: float = 1
    decibels: float = 0

    def limit(self, record: float, lower_is_better: bool) -> float:
        if lower_is_better:
            return record + abs(record) * (self.factor - 1) + self.decibels
        return record - abs(record) * (1 - 1 / self.factor) - self.decibels


# An error of the method, or a size in memory, repeats from run to run. Another compiler or library moves it a little.
ACCURACY = Allowance("10%", 1.1)
# A sum of rounding errors changes with the vector instructions. Only its order of magnitude has a meaning.
ROUNDING = Allowance("10 times", 10)
ROUNDING_DB = Allowance("20 dB", decibels=20)
# The speed of the shared machine of docs/performance.md changes by this much from hour to hour.
TIMING = Allowance("1.6 times", 1.6)
# Waiting is a small difference between two ranks' times, which any other process on the machine changes.
WAITING = Allowance("10 times", 10)


def span_of(printed: str) -> tuple[float, float]:
    """The least and the greatest value that round to a printed one, such as `7.0%` or `-119 dB`; NaN for no number."""
    found = re.match(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(%?)", printed)
    if not found:
        return math.nan, math.nan
    number, scale = Decimal(found[1]), 0.01 if found[2] else 1
    half_digit = 10.0 ** int(number.as_tuple().exponent) / 2
    return (float(number) - half_digit) * scale, (float(number) + half_digit) * scale


def records_in(section: str) -> dict[str, str]:
    """The printed result of each measure, from the table that opens a section."""
    rows = [line.strip("| ").split(" | ") for line in section.partition("\n\n")[0].splitlines()]
    return {row[0]: row[1] for row in rows[2:]} if rows and rows[0] == COLUMNS else {}


@dataclass(frozen=True)
class Measure:
    """One figure of a study. Its name finds its record, so the name holds nothing that was measured."""

    name: str
    value: float
    form: str
    target: float | None
    allowance: Allowance
    lower_is_better: bool = True

    @property
    def printed(self) -> str:
        return self.form.format(self.value)

    def is_within(self, limit: float) -> bool:
        return math.isfinite(self.value) and (self.value <= limit if self.lower_is_better else self.value >= limit)

    @property
    def misses_target(self) -> bool:
        return self.target is not None and not self.is_within(self.target)

    @property
    def target_text(self) -> str:
        if self.target is None:
            return "none"
        return ("at most " if self.lower_is_better else "at least ") + self.form.format(self.target)

    @property
    def miss(self) -> str:
        return f"{self.name}: {self.printed} misses the target of {self.target_text}"

    def row(self) -> list[str]:
        return [self.name, self.printed, self.target_text + ": **missed**" * self.misses_target, self.allowance.text]

    def worst_of(self, record: str) -> float:
        """The worst value that a printed record may stand for."""
        low, high = span_of(record)
        return high if self.lower_is_better else low

    def is_behind(self, record: str) -> bool:
        return not self.is_within(self.worst_of(record))

    def fault(self, record: str | None) -> str | None:
        """Why this figure counts as worse, if it does."""
        if not math.isfinite(self.value):
            return f"{self.name}: {self.value} is not a finite number"
        # The same program meets a timing's target in one hour and misses it in the next. Only the record can tell.
        if self.misses_target and (self.allowance != TIMING or record is None):
            return self.miss
        if record is not None and not self.is_within(self.allowance.limit(self.worst_of(record), self.lower_is_better)):
            return f"{self.name}: {self.printed} is worse than the recorded {record} by more than {self.allowance.text}"
        return None

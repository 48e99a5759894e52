"""Tables of measured figures, and their places in the docs."""
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Sequence

from lib.solver import ROOT, Results

DOCS = ROOT / "docs"
CORES = len(os.sched_getaffinity(0))


# The look of a peer's or a closed form's curve, behind ours.
YARDSTICK: dict[str, Any] = {"color": "k", "lw": 3, "alpha": 0.3}


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows])


def cost_row(name: str, results: Results) -> list[str]:
    summary = results.summary
    return [name, f"{summary['cells']:,}", f"{summary['steps']:,}", f"{summary['seconds']['total']:.1f}"]


def machine() -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{CORES} cores of {names[0] if names else 'an unnamed processor'}"


def replace_section(page: Path, name: str, text: str) -> None:
    """Puts text between the page's markers <!-- name --> and <!-- /name -->."""
    before, start, rest = page.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
    _, end, after = rest.partition(f"<!-- /{name} -->")
    if not start or not end:
        raise LookupError(f"{page} has no section {name}")
    page.write_text(f"{before}{start}{text}\n{end}{after}", encoding="utf-8")


@dataclass
class Findings:
    """What one study measured, and whether that met its targets."""

    name: str
    scratch: Path
    checks: list[tuple[str, str, str, bool]] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)

    def at_most(self, measure: str, value: float, bound: float, form: str = "{:.2g}") -> None:
        self.checks.append((measure, form.format(value), "at most " + form.format(bound), bool(value <= bound)))

    def at_least(self, measure: str, value: float, bound: float, form: str = "{:.2g}") -> None:
        self.checks.append((measure, form.format(value), "at least " + form.format(bound), bool(value >= bound)))

    def add_table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        self.parts.append(table(header, rows))

    def add_figure(self, figure: Any, caption: str) -> None:
        figure.savefig(DOCS / "figures" / f"{self.name}.png", dpi=110)
        self.parts.append(f"![{caption}](figures/{self.name}.png)")

    def publish(self, page: str) -> None:
        rows = [(*check[:3], "met" if check[3] else "**missed**") for check in self.checks]
        text = "\n\n".join([table(["Measure", "Result", "Target", ""], rows)] * bool(rows) + self.parts)
        print(f"\n{self.name}\n\n{text}", flush=True)
        replace_section(DOCS / page, self.name, text)


def conclude(studies: Sequence[Findings]) -> int:
    outcomes = [check[3] for study in studies for check in study.checks]
    print(f"\n{sum(outcomes)} passed, {len(outcomes) - sum(outcomes)} failed")
    return int(not all(outcomes))

"""Marks a port's best match and its -10 dB bands, as the run has stated them."""
import json
from pathlib import Path
from typing import Any

from yeenest_plot.picture import Array, prefixed, quantity

MATCHED = -10


def matched_ports(group: Any, active: bool) -> dict[int, Any]:
    """The figures in summary.json of the ports that have a match, counted from 0. Older results have none."""
    path = Path(group.file.filename).with_name("summary.json")
    try:
        summary = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    except ValueError as error:
        raise OSError(f"{path} is damaged: {error}") from error
    ports = (summary.get("figures") or {}).get("ports", [])
    return {port["port"] - 1: port for port in ports if port["match"] and port["active"] == active}


def band_text(band: Any) -> str:
    if band["low"] is None and band["high"] is None:
        return "over the whole range"
    if band["low"] is None or band["high"] is None:
        return f"up to {quantity(band['high'], 'Hz')}" if band["high"] else f"from {quantity(band['low'], 'Hz')}"
    return f"from {quantity(band['low'], 'Hz')} to {quantity(band['high'], 'Hz')} ({band['fractional_width']:.1%})"


def mark_match(axis: Any, frequency: Array, port: Any, color: str, with_text: bool) -> None:
    """On an axis of decibels against those frequencies."""
    first, last = frequency.min(), frequency.max()
    scale = float(prefixed(last, "Hz")[0]) / last
    match = port["match"]
    axis.plot(
        match["frequency"] * scale, max(match["reflection_db"], -59), "v", color=color, mec="k", mew=0.6, zorder=4
    )
    if not with_text:
        return
    lines = [f"Port {port['port']}: {match['reflection_db']:.1f} dB at {quantity(match['frequency'], 'Hz')}"]
    for band in port["bands"]:
        axis.axvspan((band["low"] or first) * scale, (band["high"] or last) * scale, color=color, alpha=0.12, lw=0)
    if port["band"]:
        axis.axhline(MATCHED, color="0.3", lw=0.8, ls=":")
        lines.append(f"Under {MATCHED} dB {band_text(port['band'])}")
    axis.set_title("\n".join(lines).replace("-", "−"), size=9)

"""Closed forms that the tests and the validation hold the solver against. Time goes as exp(2 pi i f t)."""
import numpy as np
from scipy.optimize import brentq
from scipy.special import hankel2, spherical_jn, spherical_yn

from lib.solver import Array, Case

C0 = 299792458.0
MU0 = 1.25663706212e-6
EPS0 = 1 / (MU0 * C0**2)
ETA0 = MU0 * C0


def permittivity(material: Case, f: Array) -> Array:
    """Of a [material] table with bare numbers."""
    total = material.get("permittivity", 1) + material.get("conductivity", 0) / (2j * np.pi * f * EPS0)
    for pole in material.get("drude", []):
        total = total - pole["plasma_frequency"] ** 2 / (f**2 - 1j * f * pole["collision_frequency"])
    for pole in material.get("lorentz", []):
        total = total + pole["strength"] * pole["frequency"] ** 2 / (
            pole["frequency"] ** 2 - f**2 + 1j * f * pole["linewidth"]
        )
    for pole in material.get("debye", []):
        total = total + pole["strength"] / (1 + 2j * np.pi * f * pole["relaxation_time"])
    return np.asarray(total)


def slab(epsilon: Array, thickness: float, f: Array) -> tuple[Array, Array]:
    """Reflection and transmission in vacuum, referred to the slab's faces."""
    index = np.sqrt(epsilon + 0j)
    face, passage = (1 - index) / (1 + index), np.exp(-2j * np.pi * f * index * thickness / C0)
    echoes = 1 - (face * passage) ** 2
    return face * (1 - passage**2) / echoes, (1 - face**2) * passage / echoes


def strip_grating(period: float, f: Array) -> Array:
    """Weinstein's reflection of thin strips half a period wide, with E across them. Transmission is 1 + R; with E
    along them, Babinet's principle gives the reflection -(1 + R)."""
    x, n = (period * f / C0 / 2)[:, None], np.arange(1, 100_000)
    theta = (np.arcsin(x / (n - 0.5)) - np.arcsin(x / n)).sum(axis=1)
    return np.asarray(-1j * np.sin(theta) * np.exp(-1j * theta))


def pulse(waveform: Case, time: Array) -> Array:
    """Of a waveform table with a carrier."""
    tau = np.sqrt(np.log(2)) / (np.pi * waveform["bandwidth"])
    late = time - waveform.get("delay", 5 * tau)
    return np.asarray(np.exp(-((late / tau) ** 2)) * np.sin(2 * np.pi * waveform["frequency"] * late))


def pulse_spectrum(waveform: Case, f: Array) -> Array:
    """Of a waveform table with a carrier and the default delay."""
    tau = np.sqrt(np.log(2)) / (np.pi * waveform["bandwidth"])
    upper, lower = (np.exp(-((np.pi * tau * (f + s * waveform["frequency"])) ** 2)) for s in (-1, 1))
    return np.asarray(np.sqrt(np.pi) * tau * (upper - lower) / 2j * np.exp(-2j * np.pi * f * 5 * tau))


def plane_pulse(wave: Case, cell_size: Array, time: Array, offsets: Array) -> Array:
    """E of a plane_wave source on a uniform Yee grid, as [time, point, component], at offsets from the point where
    the pulse is timed. Each frequency obeys the grid's dispersion relation, |K| = 2 sin(pi f dt) / (c dt) with
    K = 2 sin(k d / 2) / d along each axis, and has E normal to K. As the cells shrink, K becomes k."""
    way, size, step = wave["propagation"] / np.linalg.norm(wave["propagation"]), cell_size, time[1] - time[0]

    def seen(k: float) -> Array:
        return np.asarray(2 * np.sin(k * way * size / 2) / size)

    # The sum repeats after four times the record, and ends where the spectrum is 2^-25 of its peak.
    spacing, waveform = 1 / (4 * time[-1]), wave["waveform"]
    field = np.zeros((len(time), len(offsets), 3))
    for f in np.arange(spacing / 2, waveform["frequency"] + 5 * waveform["bandwidth"], spacing):
        length = 2 * np.sin(np.pi * f * step) / (C0 * step)
        k = brentq(lambda k: np.linalg.norm(seen(k)) - length, 0, np.pi / abs(way * size).max())
        electric = np.cross(seen(k), np.cross(wave["polarization"], seen(k)))
        phasors = pulse_spectrum(waveform, f) * np.exp(2j * np.pi * f * time[:, None] - 1j * k * offsets @ way)
        field += 2 * spacing * phasors.real[:, :, None] * electric / np.linalg.norm(electric)
    return np.asarray(wave.get("amplitude", 1) * field)


def mie(radius: float, epsilon: float | None, frequency: float, theta_degrees: Array) -> Array:
    """The bistatic cross-section of a sphere in the planes of E and of H, as [theta, plane]; pec if epsilon is None."""
    k = 2 * np.pi * frequency / C0
    n = np.arange(1, int(2 * k * radius) + 12)

    def riccati(x: float, outgoing: bool = False) -> tuple[Array, Array]:
        value, slope = (spherical_jn(n, x, d) + 1j * outgoing * spherical_yn(n, x, d) for d in (False, True))
        return x * value, value + x * slope

    (psi, psi_slope), (xi, xi_slope) = riccati(k * radius), riccati(k * radius, True)
    a, b = psi_slope / xi_slope, psi / xi
    if epsilon is not None:
        m = np.sqrt(epsilon)
        inner, inner_slope = riccati(m * k * radius)
        a, b = (
            (u * inner * psi_slope - v * psi * inner_slope) / (u * inner * xi_slope - v * xi * inner_slope)
            for u, v in ((m, 1), (1, m))
        )
    cosine = np.cos(np.radians(theta_degrees))
    before, now, amplitudes = 0 * cosine, 1 + 0 * cosine, np.zeros((2, len(cosine)), complex)
    for order, electric, magnetic in zip(n, a, b):
        tau = order * cosine * now - (order + 1) * before
        amplitudes += (
            (2 * order + 1)
            / (order * (order + 1))
            * np.array([electric * tau + magnetic * now, electric * now + magnetic * tau])
        )
        before, now = now, ((2 * order + 1) * cosine * now - (order + 1) * before) / order
    return np.asarray(4 * np.pi * abs(amplitudes.T) ** 2 / k**2)


def surface_resistance(conductivity: float, f: Array) -> Array:
    return np.asarray(np.sqrt(np.pi * f * ETA0 / C0 / conductivity))


def microstrip_impedance(width: float, height: float, epsilon: float, thickness: float = 0) -> float:
    """Hammerstad and Jensen's static formula, good to 0.2% for a thin strip."""

    def in_air(u: float) -> float:
        shape = 6 + (2 * np.pi - 6) * np.exp(-((30.666 / u) ** 0.7528))
        return float(ETA0 / (2 * np.pi) * np.log(shape / u + np.sqrt(1 + 4 / u**2)))

    u, t = width / height, thickness / height
    if t > 0:
        wider = t / np.pi * np.log(1 + 4 * np.e * np.tanh(np.sqrt(6.517 * u)) ** 2 / t)
        u += wider * (1 + 1 / np.cosh(np.sqrt(epsilon - 1))) / 2
    a = 1 + np.log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + np.log(1 + (u / 18.1) ** 3) / 18.7
    b = 0.564 * ((epsilon - 0.9) / (epsilon + 3)) ** 0.053
    return float(in_air(u) / np.sqrt((epsilon + 1) / 2 + (epsilon - 1) / 2 * (1 + 10 / u) ** (-a * b)))


def slot_transmission(period: float, width: float, f: Array) -> Array:
    """|T| of narrow slots in a thin sheet, with E across them. They are a shunt susceptance, here with the first
    correction for a period that is not small beside the wavelength."""
    x, angle = period * f / C0, np.pi * width / (2 * period)
    q = 1 / np.sqrt(1 - x**2) - 1
    susceptance = 4 * x * (q * np.cos(angle) ** 4 / (1 + q * np.sin(angle) ** 4) - np.log(np.sin(angle)))
    return np.asarray(2 / np.hypot(2, susceptance))


def line_dipole_over_film(epsilon: complex, f: float, thickness: float, height: float, distance: float) -> complex:
    """The normal E of a line of normal dipoles over an endless film, at their own height, over that without the film.
    Sommerfeld's integral takes a path above the poles of the film's waves."""
    k = 2 * np.pi * f / C0
    along = np.linspace(0, 40 / height, 40_001)
    kx = along + 1j / distance * np.tanh(along * distance)
    outside, inside = np.sqrt(kx**2 - k**2), np.sqrt(kx**2 - epsilon * k**2)
    face, passage = (epsilon * outside - inside) / (epsilon * outside + inside), np.exp(-2 * inside * thickness)
    reflection = face * (1 - passage) / (1 - face**2 * passage)
    terms = kx**2 / outside * reflection * np.exp(-2 * outside * height) * np.cos(kx * distance)
    direct = -0.5j * np.pi * k**2 * (hankel2(0, k * distance) - hankel2(1, k * distance) / (k * distance))
    return complex(1 + np.sum((terms[1:] + terms[:-1]) / 2 * np.diff(kx)) / direct)


def direction(theta_degrees: Array | float, phi_degrees: Array | float) -> Array:
    """Unit vectors, along the last axis."""
    theta, phi = np.broadcast_arrays(np.radians(theta_degrees), np.radians(phi_degrees))
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


def current_element(moment: Array, offsets: Array, f: float) -> tuple[Array, Array]:
    """E and H of a Hertzian dipole, whose moment is in A m, as [point, axis]."""
    k, distance = 2 * np.pi * f / C0, np.linalg.norm(offsets, axis=1, keepdims=True)
    unit, wave = offsets / distance, np.exp(-1j * k * distance) / (4 * np.pi * distance)
    radial, near = unit * (unit @ moment)[:, None], 1 / distance + 1 / (1j * k * distance**2)
    e = ETA0 * wave * (1j * k * (radial - moment) + near * (3 * radial - moment))
    return e, wave * (1j * k + 1 / distance) * np.cross(moment, unit)


def lobes_of_cut(angle: Array, power: Array) -> tuple[float, float, float]:
    """Of a finely sampled cut: the angle of its peak, its half-power width, and its highest side lobe in dB."""
    peak = int(power.argmax())
    below = np.flatnonzero(power < power[peak] / 2)
    width = angle[below[below > peak][0]] - angle[below[below < peak][-1] + 1]
    padded = np.pad(power, 1)
    summits = np.sort(power[(power > padded[:-2]) & (power >= padded[2:])])
    side = 10 * np.log10(summits[-2] / summits[-1]) if len(summits) > 1 else np.nan
    return float(angle[peak]), float(width), float(side)

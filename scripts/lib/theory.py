"""Closed forms that the tests and the validation hold the solver against. Time goes as exp(2 pi i f t)."""
C0 = 299792458.0
MU0 = 1.25663706212e-6
EPS0 = 1 / (MU0 * C0**2)
ETA0 = MU0 * C0

"""Sensor arrays: simultaneous recordings in; a dispersion curve and Vs profiles out."""

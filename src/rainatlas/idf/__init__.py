"""Intensity, duration and frequency: disaggregation, equations and their optimisers."""

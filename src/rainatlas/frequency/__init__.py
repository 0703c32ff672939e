"""Distributions, estimators and goodness of fit: arrays in, arrays out.

Samples lie along the last axis, and so do parameters. Leading axes are gauges or replicates.
"""

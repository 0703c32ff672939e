"""Measurements of speed and of statistical performance. None of them is a test."""

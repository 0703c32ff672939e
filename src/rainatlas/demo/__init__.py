"""Synthetic gauges with a known truth, for trying the workflow and for testing it."""

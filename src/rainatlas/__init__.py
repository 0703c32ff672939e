"""From a folder of rain-gauge files to an atlas of design rainfall."""

__version__ = "0.1.0"

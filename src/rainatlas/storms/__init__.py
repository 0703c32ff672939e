"""From design rainfall to design storms and design floods."""

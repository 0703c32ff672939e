"""Many gauges at once: pooling, screening with neighbours, validation and grids."""

"""From a record to samples of extremes: screening, annual maxima, episodes and trends."""

"""The normal distribution, as far as it is needed without importing scipy.stats."""

Z_90 = 1.6449  # a normal variable lies within this many sd nine times in ten

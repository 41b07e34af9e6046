# Aswad et al., Makassar. Keys that are absent keep microzone's defaults.
window_s: 20.48
smoothing_b: 40
horizontals: squared_average
rejection: sta_lta
# The study gives no taper and no ratios.
sta_lta: {sta_s: 2, lta_s: 30}

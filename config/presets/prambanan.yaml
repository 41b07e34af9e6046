# Mubin and Nurcahya, Prambanan. Keys that are absent keep microzone's defaults.
window_s: 10
taper: 0.05
smoothing_b: 40
horizontals: geometric_mean
bandpass_hz: [1, 25]
rejection: sta_lta
# The study asks for an STA of 0.5-2 s and an LTA over 10 s, and gives no ratios.
sta_lta: {sta_s: 1, lta_s: 30}

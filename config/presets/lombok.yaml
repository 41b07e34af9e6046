# Syamsuddin, Ashari and Adhi (2018), North Lombok. Keys that are absent keep microzone's defaults.
window_s: 20
taper: 0.05
smoothing_b: 40
horizontals: geometric_mean
bandpass_hz: [0.02, 20]
rejection: sta_lta
sta_lta: {sta_s: 1, lta_s: 30, min_ratio: 0.3, max_ratio: 2.5}

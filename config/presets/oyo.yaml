# Kurniawati (2016), Oyo River fault. Keys that are absent keep microzone's defaults.
window_s: 25
smoothing_b: 40
horizontals: squared_average
frequencies: {min_hz: 0.5, max_hz: 20, count: 100}
min_windows: 10
# The study chose windows by eye from a field log: give that log in the table's `disturbed` column.
# The default anti-trigger stands in for the eye, and the default taper for one that is not stated.

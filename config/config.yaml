# Every key at its default. Only `surveys` is required: copy the keys that you want to change.
# Paths are relative to the config file. Keys that are commented out show the form of an entry.
# Written by `python -m microzone.config.reference`; edit the model, not this file.

# The title of the maps and the report.
name: Microzonation

# Field campaigns, oldest first.
surveys:
  -
    # The station table.
    stations: REQUIRED
    # The folder of recordings. Leave out where the table holds f0 and a0.
    recordings: null
    # The campaign's name. null: the table's file name.
    name: null
    # Needed only for projected coordinates.
    crs: null
    # Headers that are not recognised or are ambiguous, as in {f0: f0_ip}.
    columns: {}
    # Units that the headers do not state clearly, as in {vs30: ft/s}.
    units: {}
    # The sheet or layer, where several could be meant.
    sheet: null
    # The table's code page, such as gbk.
    encoding: null
    # A second table, joined by station name: the coordinates, or the results.
    join: null
    #   # The file.
    #   path: REQUIRED
    #   # The sheet or layer, where several could be meant.
    #   sheet: null
    #   # The code page of its text, such as gbk.
    #   encoding: null
    #   # This table's headers, where not recognised.
    #   columns: {}
    # Hours that the log's clock is ahead of the recordings' (UTC), as 7 for WIB.
    utc_offset_h: null
    # A station this far from all others is left out. null: from their spacing.
    stray_beyond_m: null
    # This campaign's own `hvsr` settings.
    hvsr: {}

# Each is a path, a list, a pattern, or {path, field, layer, crs, encoding, nodata, unit}.
layers:
  # A Vs30 grid in m/s, such as the USGS one.
  vs30: null
  # Formation polygons; `field` names them.
  geology: null
  # District polygons; `field` names them.
  districts: null
  # A DEM in metres.
  elevation: null
  # Fault lines, drawn on the maps.
  faults: null
  # The study area; cells outside are nodata.
  boundary: null
  # A table of measured Vs30 (MASW, boreholes) with positions.
  vs30_points: null
  #   # The file.
  #   path: REQUIRED
  #   # The attribute or column that is wanted.
  #   field: null
  #   # The layer, where the file holds several.
  #   layer: null
  #   # The CRS, where the file does not state it.
  #   crs: null
  #   # The code page of its text, such as cp932.
  #   encoding: null
  #   # A grid's values that mean no data.
  #   nodata: null
  #   # The unit of its values, such as ft or km/s.
  #   unit: null
  #   # Further files. A list or a pattern as `path` fills this in.
  #   more: []
  #   # A table's coordinate headers, if not recognised, as in {lon: X, lat: Y}.
  #   columns: {}
  # A table of depths to bedrock with positions, and f0 where measured.
  boreholes: null
  #   # The file.
  #   path: REQUIRED
  #   # The attribute or column that is wanted.
  #   field: null
  #   # The layer, where the file holds several.
  #   layer: null
  #   # The CRS, where the file does not state it.
  #   crs: null
  #   # The code page of its text, such as cp932.
  #   encoding: null
  #   # A grid's values that mean no data.
  #   nodata: null
  #   # The unit of its values, such as ft or km/s.
  #   unit: null
  #   # Further files. A list or a pattern as `path` fills this in.
  #   more: []
  #   # A table's coordinate headers, if not recognised, as in {lon: X, lat: Y}.
  #   columns: {}

# How recordings become curves and peaks.
hvsr:
  # A published recipe, which the keys below override: lombok, makassar, oyo, prambanan.
  preset: null
  # Window length.
  window_s: 25.0
  # Use longer windows at a station whose peak has under ten cycles in one, and carry the
  # default curve down to 0.08 Hz over a very deep basin. It is false by default where
  # window_s is given.
  lengthen_windows: true
  # Fraction shared by adjacent windows.
  overlap: 0.0
  # Cosine taper, fraction on each side.
  taper: 0.05
  # Konno-Ohmachi constant; smaller is smoother.
  smoothing_b: 40.0
  # squared_average, geometric_mean, arithmetic_mean or total_energy.
  horizontals: squared_average
  # [low, high] of a Butterworth filter; peaks are sought inside it.
  bandpass_hz: null
  # Where the curve is computed.
  frequencies:
    # The lowest frequency of the curve.
    min_hz: 0.2
    # The highest; a curve also ends at Nyquist.
    max_hz: 25
    # How many, evenly spaced in log.
    count: 256
  # [low, high] in which to seek peaks. null: the whole curve.
  search_hz: null
  # Which credible peak is f0. survey: the lowest that the neighbours share. dominant or
  # lowest: each station is picked alone.
  peak: survey
  # Where SESAME's criteria seek each window's peak. near_f0: within a factor 1.5 of f0.
  # whole: in the whole search band, as Geopsy does unless it is given a range.
  sesame_band: near_f0
  # How windows are rejected: sta_lta, frequency_domain, both or none.
  rejection: sta_lta
  # The anti-trigger.
  sta_lta:
    # Length of the short-term average.
    sta_s: 1
    # Length of the long-term average.
    lta_s: 30
    # Reject where STA/LTA falls below this.
    min_ratio: 0
    # Reject where STA/LTA rises above this.
    max_ratio: 4
    # Reject a long disturbance, where the motion stays this many times above the recording's
    # quiet level. null: keep it.
    max_level: 4
  # Keep windows whose peak is within this many standard deviations.
  frequency_domain_sd: 2.0
  # Reject windows that hold clipped samples.
  reject_clipped: true
  # A station with fewer is excluded.
  min_windows: 10
  # Also give the peak's azimuth and anisotropy.
  directional: false
  # [vertical, north, east], where the channels' names do not tell.
  channels: null
  # Names for a text recording's columns, as in [time, N, E, Z].
  columns: null
  # Samples a second, for text recordings that do not state it.
  sample_rate_hz: null

# The analyst's decisions. null: NAME.review.csv beside NAME.yaml.
review: null

# Corrections of which file is which station. null: NAME.matches.csv.
matches: null

# Places measured again.
revisits:
  # combine, or newest (the campaign listed last).
  use: combine
  # Stations this close are one place.
  within_m: 10

# From peaks to site parameters.
site:
  # quarter_wave, ibs_von_seht, parolai, boreholes (a law fitted to layers.boreholes), or {a:
  # 96, b: -1.388}.
  thickness: quarter_wave
  #   # Thickness in metres at 1 Hz.
  #   a: REQUIRED
  #   # The exponent of f0.
  #   b: REQUIRED
  #   # The law's error of ln(thickness), where it is known.
  #   sd_ln: null
  # Exclude peaks that SESAME calls unclear.
  clear_peaks_only: false
  # Whether the station tables' Vs30 was measured (true) or read from a grid (false). null:
  # not known, so design values do not rely on it as a measurement.
  table_vs30_measured: null
  # Values of the Vs30 grid that mean water. []: none do.
  vs30_water: [600, 601, 602, 603]
  # How far to look for land where the Vs30 grid has water.
  land_within_m: 2000
  # Which USGS table turns slope into Vs30: active or stable.
  crust: active
  # A station this near an array or a measured point takes its Vs30.
  measured_within_m: 250

# The cells of the maps.
grid:
  # Cell size. null: from the stations.
  cell_m: null
  # A projected CRS in metres. null: the UTM zone.
  crs: null
  # Cells farther from any station are nodata. null: from the spacing.
  max_distance_m: null

# From stations to surfaces.
kriging:
  # auto, none, or a list of geology, elevation and vs30.
  drift: auto
  # For every map. What is null is fitted.
  variogram:
    # exponential, spherical or matern (smooth).
    model: null
    # The practical range, along the azimuth.
    range_m: null
    # The full sill, nugget included, of ln(value); elevation: in m².
    sill: null
    # The nugget over the full sill. 0: honour every station.
    nugget_fraction: null
    # The longest range over the shortest. 1: none.
    anisotropy: null
    # Of the longest range, clockwise from north.
    azimuth_deg: null
  # For single maps, over the above: {f0: {range_m: 3000}}. A derived map, such as kg, that is
  # named here is kriged from the stations.
  variograms: {}
  #   NAME:
  #     # exponential, spherical or matern (smooth).
  #     model: null
  #     # The practical range, along the azimuth.
  #     range_m: null
  #     # The full sill, nugget included, of ln(value); elevation: in m².
  #     sill: null
  #     # The nugget over the full sill. 0: honour every station.
  #     nugget_fraction: null
  #     # The longest range over the shortest. 1: none.
  #     anisotropy: null
  #     # Of the longest range, clockwise from north.
  #     azimuth_deg: null
  # How far the contacts of layers.geology may be misplaced, as a standard deviation. 0: they
  # are exact. null: the stations choose.
  contact_width_m: null
  # Formations that count as one, so that the stations on one speak for the others:
  # [[Alluvium, Terrace deposits]].
  formation_groups: []
  # A formation with no station is left blank, or is inferred from the others.
  unsurveyed: blank

# What to krige, of f0, a0, thickness, kg, kg_strain, vs30, vb and elevation. null: all that
# the inputs allow.
parameters: null

# Classes and colours.
maps:
  # For the map of the chance that kg (A0² / f0, in s) exceeds it.
  kg_threshold: 10
  # Your own classes, which become a map's main ones: {kg: [3, 6]}, or {kg: {breaks: [6],
  # labels: [Low, High], colours: [beige, red]}}.
  classes: {}
  #   NAME:
  #     # Where one class ends and the next begins, rising.
  #     breaks: REQUIRED
  #     # A name for each class, lowest first.
  #     labels: null
  #     # A colour for each class, lowest first.
  #     colours: null
  # Your own ramps, from low to high: {f0: magma}, or {kg: [white, '#800026']}.
  colours: {}
  # Your own contour levels, as in {thickness: [10, 30, 100]}.
  contours: {}

# A few kinds of ground that shake alike.
microzones:
  # How many zones in all, with those of no resonance and of ground not surveyed. null: as
  # many as the stations support.
  count: null
  # A smaller piece joins a neighbour. null: from the mapped area.
  min_area_ha: null
  # A copy of an earlier run's microzones.csv, whose names the zones keep.
  names_from: null
  # Your own zones, which are described as they are; `field` names them.
  polygons: null

# Design spectra from a building code.
design: null
#   # sni1726, which is SNI 1726:2019. For another code, give `factors`.
#   code: null
#   # Ss in g, from the national map.
#   ss_g: REQUIRED
#   # S1 in g, from the national map.
#   s1_g: REQUIRED
#   # The long transition period. null: spectra end at 4 s.
#   tl_s: null
#   # Another code's site factors.
#   factors: null
#   #   # The name of the code.
#   #   title: REQUIRED
#   #   # The columns of its table of Fa, rising.
#   #   ss_g: REQUIRED
#   #   # The columns of its table of Fv, rising.
#   #   s1_g: REQUIRED
#   #   # Its rows.
#   #   classes: REQUIRED
#   #   #   -
#   #   #     # Letters and digits, such as D.
#   #   #     name: REQUIRED
#   #   #     # Where the class begins, in m/s; the softest at 0.
#   #   #     from_vs30: REQUIRED
#   #   #     # The short-period factor at each of the table's Ss.
#   #   #     fa: REQUIRED
#   #   #     # The one-second factor at each of the table's S1.
#   #   #     fv: REQUIRED
#   #   # SDS is this times Fa Ss, and SD1 times Fv S1.
#   #   scale: 0.6666666666666666

# Optional products.
outputs:
  # Write index.html.
  report: true
  # Write print sheets, as PDF and PNG.
  sheets: true
  # Write a KMZ for Google Earth.
  kmz: true
  # Write Surfer grids.
  surfer: false
  # Write OpenQuake's site model.
  openquake: false
  # Write a Vs30 grid for ShakeMap: true sets the map into layers.vs30, and a path sets it
  # into that regional grid.
  shakemap: false
  # Offer background tiles in the web map when online.
  tiles: true
  # The tile providers to offer. With none, the web map offers two of Esri's.
  backgrounds: []
  #   -
  #     # A name from the xyzservices list, such as OpenTopoMap.
  #     provider: null
  #     # Or the address of the tiles, with {z}, {x} and {y} in it.
  #     url: null
  #     # The credit that the provider asks for.
  #     attribution: null
  #     # Your key, where the provider needs one. Readers of map.html can see it.
  #     key: null
  #     # The name of the background in the web map.
  #     title: null

# Ground strain and building resonance.
scenario: null
#   # Bedrock acceleration: a number, or a raster as {path, unit}.
#   bedrock_pga_gal: null
#   #   # The file.
#   #   path: REQUIRED
#   #   # The attribute or column that is wanted.
#   #   field: null
#   #   # The layer, where the file holds several.
#   #   layer: null
#   #   # The CRS, where the file does not state it.
#   #   crs: null
#   #   # The code page of its text, such as cp932.
#   #   encoding: null
#   #   # A grid's values that mean no data.
#   #   nodata: null
#   #   # gal, g, %g, m/s2 or ln(g). null: what the file states, else gal.
#   #   unit: null
#   #   # Further files. A list or a pattern as `path` fills this in.
#   #   more: []
#   # Bedrock velocity: a number, or station for each station's own.
#   vb_m_s: 600.0
#   # The factor e of the strain formula.
#   efficiency: 0.6
#   # A building of N storeys has the period a N^b.
#   building_period:
#     # The period of one storey, in seconds.
#     a: 0.1
#     # The exponent of the number of storeys.
#     b: 1.0
#   # Periods resonate within this share of the ground's.
#   resonance_within: 0.2
#   # Footprints or points; `field` holds the number of storeys.
#   buildings: null
#   #   # The file.
#   #   path: REQUIRED
#   #   # The attribute or column that is wanted.
#   #   field: null
#   #   # The layer, where the file holds several.
#   #   layer: null
#   #   # The CRS, where the file does not state it.
#   #   crs: null
#   #   # The code page of its text, such as cp932.
#   #   encoding: null
#   #   # A grid's values that mean no data.
#   #   nodata: null
#   #   # The unit of its values, such as ft or km/s.
#   #   unit: null
#   #   # Further files. A list or a pattern as `path` fills this in.
#   #   more: []
#   #   # A table's coordinate headers, if not recognised, as in {lon: X, lat: Y}.
#   #   columns: {}

# Earthquake damage to compare the maps with.
damage: []
#   -
#     # The file.
#     path: REQUIRED
#     # The grade, or with `total` the count of damaged buildings.
#     field: null
#     # The layer, where the file holds several.
#     layer: null
#     # The CRS, where the file does not state it.
#     crs: null
#     # The code page of its text, such as cp932.
#     encoding: null
#     # A grid's values that mean no data.
#     nodata: null
#     # The unit of its values, such as ft or km/s.
#     unit: null
#     # Further files. A list or a pattern as `path` fills this in.
#     more: []
#     # A table's coordinate headers, if not recognised, as in {lon: X, lat: Y}.
#     columns: {}
#     # The earthquake. null: the file's name.
#     name: null
#     # For districts: the count of all buildings.
#     total: null
#     # Polygons for a table that names its districts; `field` names them.
#     districts: null
#     # The grades that count as damaged. null: moderate or worse.
#     damaged: null
#     # Your own grade words, from intact to worst.
#     grades: null
#     # Whether every building is listed. null: if a grade means undamaged.
#     complete: null
#     # What polygons are: buildings, zones, or auto (zones if over 1 ha).
#     kind: auto
#     # [lon, lat], to see what the maps add to distance.
#     epicentre: null
#     # A raster of the shaking, in any unit, to see what the maps add to it.
#     shaking: null
#     # The map that the agreement layer is drawn for. null: kg, else f0.
#     parameter: null
#     # What separates high from low in that layer. null: the one that does best.
#     threshold: null

# Array measurements, for Vs profiles.
arrays: []
#   -
#     # The array's name.
#     name: REQUIRED
#     # A table of sensor, x and y (metres east and north); it may add session, file.
#     sensors: REQUIRED
#     # The folder of recordings.
#     recordings: REQUIRED
#     # Longitude of the centre.
#     lon: REQUIRED
#     # Latitude of the centre.
#     lat: REQUIRED
#     # The site's H/V peak, to fit as well.
#     f0_hz: null
#     # Or the three-component sensor at which to measure that peak.
#     f0_sensor: null
#     # [low, high]: use no frequency outside it. null: all that are resolved.
#     band_hz: null
#     # The Vs of engineering bedrock; building codes take 750 to 800.
#     bedrock_vs_m_s: 600
#     # Let a layer be slower than the one above. null: where the fit needs it.
#     reversals: null
#     # For the particle swarms.
#     seed: 0

# Lines to draw cross-sections along.
sections: []
#   -
#     # The section's name. null: A, B and so on.
#     name: null
#     # Its vertices, as [lon, lat].
#     line: null
#     # Or a layer of lines, a section for each; `field` names them.
#     lines: null
#     # Show stations, arrays and boreholes this near the line. null: a tenth of its length.
#     within_m: null

# Of map, sheets and report: en or id.
language: en

# Label every product as made from simulated data.
simulated: false

# Recordings in one H/V job, at most.
stations_per_job: 150

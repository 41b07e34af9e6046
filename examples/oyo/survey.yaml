# The Oyo River fault survey, as published by Kurniawati (2016). See README.md.
name: Oyo River fault
surveys:
  - stations: published.csv
    name: "2016"
# With a geological map, kriging uses the formations and the error of f0 falls sharply:
# layers:
#   geology: {path: geology.geojson, field: NAME}
#   districts: {path: villages.geojson, field: village}

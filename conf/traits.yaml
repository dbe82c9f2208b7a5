# What the built-in problems declare beside their keys. It is read without importing any of them.
#
# `released_exports` are the files that releases 0.1 and 0.2 wrote without a record, so nothing is ever added to them.
# Each is a regular expression for a name. Where a user's own table may well have that name, one for its header follows.
custom:
  # Its package has `load_plugin`, which turns a class of another package into a problem.
  loads_plugins: true
tsp:
  # The values of `divide.merge` that it knows.
  merges: [guided, random_walk]
  released_exports:
    'solution\.(tour|svg|geojson|gpx)|merge\.png':
tsptw:
  released_exports:
    'solution\.(geojson|gpx)':
vrp:
  released_exports:
    'solution\.(sol|geojson|gpx)|merge\.png':
    'vehicles\.csv': 'vehicle,(vehicle_number,)?depot,stops,'
facility:
  released_exports:
    'solution\.(geojson|gpx)':
    'open_sites\.csv': 'site,.*customers,.*supply_cost'
centres:
  released_exports:
    'solution\.(geojson|gpx)':
    'centres\.csv': 'centre,.*,customers,load,'
bars:
  released_exports: &cutting
    'plan\.html':
    'purchases\.csv': 'name,.*,quantity,price,total\r\n'
    'offcuts\.csv': 'name,.*,quantity,price\r\n(Offcut 1,|\Z)'
rectangles:
  released_exports:
    <<: *cutting
    'solution\.(svg|dxf)':
    'cuts\.csv': '(layout|sheet),.*direction,at,from,to'
nesting:
  released_exports:
    <<: *cutting
    '(solution|sheet_\d+)\.(svg|dxf)|offcut_\d+_\d+\.dxf':
    'sheets\.csv': 'sheet,drawing,'
    'uncut\.csv': 'part,quantity\r\n'

site_name: skerry
site_description: A distributed island-model optimiser
strict: true
# Raw HTML, such as a gallery, then has the same relative paths as in the repository.
use_directory_urls: false
hooks: [scripts/manual/site_hooks.py]
watch: [README.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  # The theme's fonts would come from another host.
  font: false
  icon:
    logo: material/island
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
      toggle: {icon: material/weather-night, name: Dark colours}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
      toggle: {icon: material/weather-sunny, name: Light colours}
extra_css: [site.css]

plugins:
  - search:
      # So that "seconds" finds stop.seconds.
      separator: '[\s\-.,:=/()\[\]]+'

markdown_extensions:
  - pymdownx.highlight:
      # These blocks hold commands without prompts, which would be coloured as output.
      extend_pygments_lang: [{name: console, lang: bash}]
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as on GitHub.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

# The hooks put P-method.md, P-paper.md and the like under P.md, and any other new page at the end.
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Problems:
      - Travelling salesman: tsp.md
      - Time windows: tsptw.md
      - Fleets: vrp.md
      - Rules of a fleet's day: vrp-rules.md
      - Facility location: facility.md
      - Supply centres: centres.md
      - Bars: bars.md
      - Rectangles: rectangles.md
      - Nesting: nesting.md
      - Cut lists and stock: cutting.md
      - Neural structure: neural.md
      - Your own problem: custom.md
      - Your own divided problem: divisible.md
  - Running:
      - Settings and output: settings.md
      - Input files: files.md
      - Road distances: roads.md
      - Route sheets: sheets.md
      - Sweeps: sweeps.md
      - Comparing settings: studies.md
      - Watching from elsewhere: watching.md
      - Laptops and clusters: cluster.md
      - Using Python: python.md
  - Methods and measurements:
      - Islands and migration: islands.md
      - Replacing a part: parts.md
      - The engine: engine.md
      - The papers: papers.md
      - Scaling: scaling.md
      - Repeating the benchmarks: benchmarks.md
  - Reference:
      - Every key: keys.md
      - Every column: columns.md
      - API: api.md
      - Upgrading: upgrading.md
  - Developing:
      - Contributing: contributing.md
      - Architecture: architecture.md

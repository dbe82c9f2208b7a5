defaults:
  - default

template: |
  Examples:
    skerry                                                  a generated TSP, about half a minute
    skerry problem=vrp stop.seconds=10                      every problem has a built-in example
    skerry instance=cities.csv output.preview=true          see how your file is read
    skerry instance=cities.csv stop.seconds=60              your own file, with a time limit
    skerry problem=nesting instance=parts.dxf problem.width=1250
    skerry problem=custom problem.file=my_problem.py        your own cost function
    skerry instance=uniform:1000000 cluster=attach cluster.address=HOST:6379
    skerry -m instance=a.tsp,b.tsp seed=1,2,3 islands.topology=ring,full
    skerry compare=[sweep_a,sweep_b,run_c]                  one report from earlier results
    skerry resume=outputs/2026-01-01/12-00-00               go on with a run, or extend it
    skerry --compile tsp vrp                                compile ahead of time; without names, all
    skerry problem=bars --help                              the keys of one problem

  skerry is a distributed island-model optimiser. A run writes result.json, solution.csv, a picture and
  report.html to outputs/DATE/TIME, or to hydra.run.dir=FOLDER. Ctrl-C keeps the best solution so far.

  Choices (a preset is added as +experiment=NAME):

  $APP_CONFIG_GROUPS
  Settings, changed as key.name=value. With null, skerry chooses. The manual's docs/keys.md explains each:

  $CONFIG
  Exit status: 0 solved, 2 bad file or setting, 3 nothing feasible found, 130 or 143 interrupted, 1 other.
  --cfg job prints the settings without running, and --hydra-help lists the other flags.

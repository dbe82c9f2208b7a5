defaults:
  - _self_
  # The kind of problem: one of those below, or the name or import path of a plug-in.
  - problem: tsp
  # Where the work runs. `local` starts a private Ray, `attach` joins a running cluster, `slurm` uses the
  # nodes of a Slurm job, and `inprocess` uses threads. `auto` is `local`, unless the run is short or Ray
  # cannot be used.
  - cluster: auto
  - override hydra/help: skerry
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

# BEGIN of what `scripts/docs reference` writes from orchestrator/settings/. Edit the keys there.

# The data to solve: a file, or a generator such as `uniform:1000`. By default it is the problem's built-in
# example.
instance: null
# The search method, by a name from the problem's page. The default is the strongest one, and the others
# include the papers' methods.
algorithm: null
# The seed of all random choices in the search.
seed: 0
# The folder of an earlier run to go on with.
resume: null
# The folders of earlier sweeps and runs to sum up, without solving anything.
compare: null
stop:
  # The time limit. It counts from launch, so reading the instance and starting Ray are inside it.
  seconds: null
  # The most epochs, in all phases together. Each phase gets at least one. With 0, a fleet's `problem.initial`
  # is scored as it stands.
  epochs: null
  # Ends a phase after this many epochs without a better solution. The rounds of a global GA are one phase.
  stall: null
  # Ends the run as soon as a feasible solution has this objective or a better one. Regions give one only when
  # merged.
  target: null
  # The number of candidates to score. For your own problem it is the most calls of the cost function, or rows
  # if it is vectorised, with the last call, which checks the answer. In the other problems, each island
  # finishes the generation that it is in.
  evaluations: null
islands:
  # The number of islands, or in a divided run the number in each region. By default the problem chooses.
  count: null
  # The number of members on each island. By default the problem chooses.
  population: null
  # Which islands send migrants to which. `ring` sends one way round a circle, `torus` to four neighbours on
  # the squarest grid, `full` to all others, `random` round a new ring in each epoch, and `none` nowhere. A
  # list of `[source,target]` pairs gives your own links, and `module:function` your own rule.
  topology: ring
  # Makes every epoch a slice of time, in which a quick node fits more generations than a slow one. Such a run
  # is not repeatable.
  free_running: false
migration:
  # The number of generations in an epoch. By default the problem chooses, or a timed run uses slices of time.
  interval: null
  # The number of members that are sent along each link after an epoch. 0 turns migration off.
  count: 1
  # Which members are sent: the `best`, `random` ones, or those that your `module:function` chooses.
  choice: best
  # Which member a migrant replaces: the `worst`, a `random` one, the most `similar`, or the one that your
  # `module:function` chooses.
  replacement: worst
divide:
  # The number of regions into which a divisible instance is cut. 1 leaves it whole. By default it follows the
  # instance's size and the CPUs.
  regions: null
  # For the TSP and the location problems, how far a region reaches past each cut, in typical distances
  # between neighbouring cities, open sites or centres.
  overlap: null
  # How the regions' solutions are joined: a name from the problem's page, or for the TSP your own
  # `module:function`.
  merge: guided
ga:
  # How one generation follows another: `generational`, `steady` or `memetic`. The default is `generational`,
  # or `memetic` if the problem has `improve`.
  scheme: null
  # How parents are chosen: by `tournament`, which is the default, by linear `rank`, or by `roulette`, where a
  # member weighs what it saves against the worst. The memetic scheme has its own selection.
  selection: null
  # The number of entrants in a tournament, drawn with replacement. The default is 3, or 2 with several
  # objectives.
  tournament: null
  # Under `rank` selection, the best member's chance divided by the mean chance, from 1 to 2. The default is
  # 1.5.
  pressure: null
  # How many of the best members always survive. Under `memetic`, it is about how many survive however alike
  # they are. The default is 1.
  elite: null
  # The operator that combines two parents. `auto`, the default, suits the genome, and `none` turns crossover
  # off. `module:function` is your own.
  crossover: null
  # The chance that a child comes from crossover, instead of starting as a copy of one parent. The default is
  # 0.9.
  crossover_rate: null
  # The operator that changes a child at random. `auto`, the default, suits the genome, and `none` turns
  # mutation off. `module:function` is your own.
  mutation: null
  # For `flip` and `polynomial`, the chance for each gene, by default 1 / length. For the other operators, the
  # chance for each child, by default 0.3. With several parts, the defaults are divided by their number.
  mutation_rate: null
  # After this many generations without gain, an island keeps its best member and draws the rest anew. By
  # default it never does.
  restart: null
  # How many recent costs an island remembers, so as not to ask for them again. Checkpoints keep them. The
  # default is 0.
  cache: null
checkpoint:
  # A fixed time between checkpoints. By default one is written every 10 s, or less often so as to take at
  # most 3% of the time.
  seconds: null
output:
  # Whether to draw `solution.png` and `report.html`. By default they are drawn, except for jobs under 10 s in
  # a sweep or a batch.
  report: null
  # Logs every call of your own cost function in `calls.parquet`.
  calls: false
  # Stores the members of the islands at the end, in `population.parquet`.
  population: false
  # Only reads the instance, says what was read, and draws it as `preview.png` and `preview.html`.
  preview: false
sweep:
  # The CPUs that each job of a sweep holds. By default a timed job takes all of them, and an untimed job
  # takes one.
  job_cpus: null
  # A CSV file with each instance's name and best known objective, from which a sweep or a comparison measures
  # its gaps.
  best_known: null

# END of what is written.

hydra:
  job:
    name: skerry
  callbacks:
    skerry:
      _target_: skerry.orchestrator.cli.dispatch.SweepFolder

# @package _global_
# Sakurai et al.: does dynamic control help? Six maps, 100 runs of 1 s each.
# The default algorithm runs too, since the errors need a route that is near the optimum.
defaults:
  - override /problem: tsptw
stop:
  seconds: 1
islands:
  count: 1
sweep:
  job_cpus: 1
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: range(100)
      instance: weak:100:1,weak:100:2,weak:100:3,strong:100:1,strong:100:2,strong:100:3
      algorithm: lst,lsdc25,lsdc50,lsdc,memetic

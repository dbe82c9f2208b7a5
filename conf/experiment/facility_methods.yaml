# @package _global_
# Yokotani's comparison (tables 4.9 and 4.10) on 100 to 500 sites, with the default beside the three methods.
defaults:
  - override /problem: facility
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: uniform:100,uniform:200,uniform:300,uniform:400,uniform:500
      algorithm: greedy,approximation,ga,memetic
      seed: range(1,11)

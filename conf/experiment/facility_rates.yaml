# @package _global_
# Yokotani's experiment 1 (tables 4.4 and 4.5): 9 x 9 rates for each crossover, ten runs each.
defaults:
  - override /problem: facility
instance: uniform:100
algorithm: ga
problem:
  patience: 100
islands:
  population: 100
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ga.crossover: one_point,two_point
      ga.crossover_rate: 0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9
      ga.mutation_rate: 0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9
      seed: range(1,11)

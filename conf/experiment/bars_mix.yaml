# @package _global_
# Ono and Watanabe's three cases, by their GA and by the default with the bars unseen and known ahead.
defaults:
  - override /problem: bars
problem:
  goal: mix
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: paper:single,paper:equal,paper:2211
      algorithm: weighted_ga,balanced,ahead

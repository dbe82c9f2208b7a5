# @package _global_
# Hirayama and Kawai's three rotation cases on both data sets: a first generation and 50 more, ten times each.
defaults:
  - override /problem: rectangles
stop:
  epochs: 51
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: paper:1,paper:2
      algorithm: hirayama_case1,hirayama_case2,hirayama_case3
      seed: range(1,11)

# @package _global_
# Ono, Watanabe, Ikeda and Dosyou's second simulation: 36 free polygons, with CX and 500 orders, ten times.
defaults:
  - override /problem: nesting
instance: polygons:36
algorithm: order_ga
ga:
  crossover: cx
stop:
  epochs: 10
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: range(1,11)

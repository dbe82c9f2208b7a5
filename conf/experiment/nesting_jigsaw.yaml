# @package _global_
# Ono, Watanabe, Ikeda and Dosyou's order GA with each crossover, on jigsaws of 14 parts whose optimum is 110.
defaults:
  - override /problem: nesting
algorithm: order_ga
stop:
  epochs: 100
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: jigsaw:14:0,jigsaw:14:1,jigsaw:14:2
      ga.crossover: pmx,ox,cx
      seed: range(3)

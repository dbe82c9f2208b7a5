# @package _global_
# Ono, Watanabe, Ikeda and Dosyou's GA on a jigsaw of 14 parts that is 110 long, five times with each crossover.
# An epoch is 50 births, and a run ends when it reaches 110.
defaults:
  - override /problem: nesting
instance: jigsaw:14
algorithm: order_ga
stop:
  epochs: 400
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ga.crossover: pmx,ox,cx
      seed: range(1,6)

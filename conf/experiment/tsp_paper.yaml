# @package _global_
# Ono, Watanabe, Ikeda and Dosyou's GENITOR on 101 cities, undivided and in four regions.
# An epoch is 500 births: 20,000 before the merge and 50,000 after it, besides the two first populations.
defaults:
  - override /problem: tsp
instance: uniform:101
algorithm: genitor
divide:
  merge: random_walk
  overlap: 0.5
stop:
  epochs: 142
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      divide.regions: 1,4

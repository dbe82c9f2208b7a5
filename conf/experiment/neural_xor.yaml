# @package _global_
# Ono, Watanabe, Ikeda and Dosyou's XOR net, pruned from 10 hidden units under each encoding.
defaults:
  - override /problem: neural
instance: xor
algorithm: paper
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      problem.encoding: connection,path

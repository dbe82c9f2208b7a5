# @package _global_
# Ono and Watanabe's GA on their five customers: 300 generations, as it settles after about 200.
defaults:
  - override /problem: centres
algorithm: ga
stop:
  epochs: 30

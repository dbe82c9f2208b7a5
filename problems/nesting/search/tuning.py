import numpy as np

T = np.array([0.02, 0.6, 3, 12, 0.5, 0.2, 0.02, 2, 20, 0.002, 1.2, 0.8, 0.95])
P = dict(
    patience=100,
    reach=0.05,
    lps=8,
    first=0.02,
    step0=0.006,
    step1=0.0005,
    cross=0.3,
    swap=0.7,
    near=1.0,
    pop=8,
    bias=2,
    take=0.0,
)

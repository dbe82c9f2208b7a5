import numpy as np

from skerry import Bits

weights = np.array([12, 7, 11, 8, 9, 6, 14, 5, 10, 13])
values = np.array([24, 13, 23, 15, 16, 11, 30, 8, 19, 27])

genome = Bits(10)
maximise = True


def cost(packed):
    return values @ packed


def violation(packed):
    return weights @ packed - 40

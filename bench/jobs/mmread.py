"""Prints SciPy's version and its best time, of three, to read a Matrix Market file on one thread."""

import sys
import timeit

import scipy.io
import scipy.io._fast_matrix_market as reader

reader.PARALLELISM = 1
seconds: float = min(timeit.repeat(lambda: scipy.io.mmread(sys.argv[1]), number=1, repeat=3))
print(scipy.__version__, seconds)

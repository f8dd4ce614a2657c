#!/usr/bin/python3
"""Seconds for one empirical likelihood solve by statsmodels, best of five rounds.

Standard input has a row of estimating values on each line. The first line of output is -2 ln R.
"""
import sys
import timeit

import numpy as np
from statsmodels.emplike.descriptive import DescStatMV

rows = np.loadtxt(sys.stdin)
problem, zero = DescStatMV(rows), np.zeros(rows.shape[1])
print(problem.mv_test_mean(zero)[0])
print(min(timeit.repeat(lambda: problem.mv_test_mean(zero), number=200, repeat=5)) / 200)

"""The Rodeo: all that the paper describes, and nothing about tables.

Read it in this order:

walk.py         Algorithm 2, written once for every estimator
paper_rules.py  the paper's choices of a, h0 and the emergency stop
probes.py       the estimate, Z and λ, from the `kernels` and their compiled `sums`
local_linear.py the same for the mean of y, from its compiled `linear_sums`
f_x_chain.py    the density of X, by which the paper's estimate divides
points.py       the walk at many points
estimator.py    what a user can ask. The other modules each give one of those answers
"""

"""Model-written example solvers, right and wrong, on which the checker is tested.

They share no code with the checker. `catalogue` lists them with their kinds and levels.
"""

"""What runs beside a Python candidate, in its own process.

This package imports only NumPy and itself, so it works where `trustprops` is out of reach.
"""

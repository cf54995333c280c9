"""The problems on which claims are tried: families of (g, B), radii, and levels."""

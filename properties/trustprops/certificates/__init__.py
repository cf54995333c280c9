"""Proven bounds on the minimum. proofs_notes/certificates.md gives the whole argument."""

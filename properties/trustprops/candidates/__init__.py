"""Other people's solvers, in any language, behind one interface."""

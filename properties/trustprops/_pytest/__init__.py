"""What makes `pytest properties` an oracle: its profiles, its ledger and its closing table."""

"""The claims, one module a topic. Each is written once, for pytest, `check` and `grade` alike."""

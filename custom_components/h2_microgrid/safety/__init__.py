"""Safety rules and the latch: a snapshot goes in, trips come out. No I/O and no clock."""

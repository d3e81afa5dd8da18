"""Plant physics, year runs, and servers that speak the protocol of each device."""

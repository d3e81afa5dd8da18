"""The energy manager: a snapshot goes in, decisions come out. No I/O and no clock.

Time is an argument, in POSIX seconds. Power is in W: the grid is positive on import and a
battery on discharge. Charge and tank level are in percent.
"""

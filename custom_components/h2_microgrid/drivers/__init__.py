"""One module a device: the wire on one side, typed readings and commands on the other."""

"""Simulated devices that speak their real protocols, written from the makers' facts."""

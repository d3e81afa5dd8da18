"""The physics in real time, behind servers that speak each device's protocol."""

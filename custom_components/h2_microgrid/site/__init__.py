"""The Home Assistant side of the EMS and of safety: read states, apply commands, store."""

"""A real Home Assistant with the demo plant, behind links that misbehave."""

"""The server's side of the dashboard in `frontend/`: its files, its panel and its data."""

"""Features that plug into the site: each module here that has a `PART`."""

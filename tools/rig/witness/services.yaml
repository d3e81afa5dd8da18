lags:
count:
publish_every_change:
changes:

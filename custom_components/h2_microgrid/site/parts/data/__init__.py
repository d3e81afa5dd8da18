"""The data log, the export of recorded history, and downloads from the data folder."""

from .part import DataLog

PART = DataLog

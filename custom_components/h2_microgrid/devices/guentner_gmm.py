"""The Güntner GMM fan controller, with the register table from its owner's manual."""

from .modbus import table_kind

KIND = table_kind("guentner_gmm", "GMM cooler")

"""The MTT EnerTwin micro gas turbine, with the register table from its owner's manual."""

from .modbus import table_kind

KIND = table_kind("enertwin", "EnerTwin")

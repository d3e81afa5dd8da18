"""What a SolaX X3-Hybrid G4's modes and fault bits mean. The X1 and G3 differ."""

RUN_MODES = {
    **dict(enumerate((
        "waiting", "checking", "normal", "fault", "permanent_fault", "updating",
        "off_grid_waiting", "off_grid", "self_test", "idle", "standby",
    ))),
    20: "remote_control",
    **dict.fromkeys(range(21, 26), "time_of_use"),
    26: "generator",
    27: "waiting_to_charge",
    28: "normal",
}  # fmt: skip
USE_MODES = dict(
    enumerate(("self_use", "feed_in_priority", "backup", "manual", "peak_shaving", "time_of_use"))
)

GRID_BITS = 1 << 1 | 1 << 2 | 1 << 3 | 1 << 7
"""The inverter's flags that are about the grid. On an island they are no fault of its own."""
METER_BIT = 1 << 9

INVERTER_FLAGS = {
    0: "the TZ protection has tripped",
    1: "the grid is gone",
    2: "grid voltage is out of range",
    3: "grid frequency is out of range",
    4: "PV voltage is out of range",
    5: "DC bus voltage is out of range",
    6: "battery voltage is out of range",
    7: "the 10-minute mean of grid voltage is out of range",
    8: "too much direct current flows into the grid",
    9: "the DCV protection has tripped",
    10: "the software detected an overcurrent",
    11: "residual current is too high",
    12: "insulation resistance is too low",
    13: "the inverter is overheated",
    14: "the battery's polarity is reversed",
    15: "the off-grid output is overloaded",
    16: "the inverter is overloaded",
    17: "the battery gives too little power",
    18: "the battery management does not answer",
    19: "the fan has failed",
    20: "the inverter is too cold",
    21: "parallel operation has failed",
    22: "the hard limit was exceeded",
    23: "the inverter's voltage measurement has failed",
    24: "internal communication has failed",
    25: "the EEPROM has failed",
    26: "the residual-current device has failed",
    27: "the grid relay has failed",
    28: "the off-grid relay has failed",
    29: "the PV polarity is reversed",
    30: "the charger relay has failed",
    31: "the earth relay has failed",
}
MANAGER_FLAGS = {
    0: "the power type is wrong",
    1: "a port carries too much current",
    2: "the manager's EEPROM has failed",
    4: "the NTC temperature sensor gives no valid reading",
    5: "the battery is cold",
    6: "the battery is hot",
    9: "the meter has failed",
    10: "the bypass relay has failed",
    11: "fan 2 has failed",
}
BATTERY_FLAGS = {
    0: "an error outside the battery",
    1: "an error inside the battery",
    2: "voltage is too high",
    3: "voltage is too low",
    4: "charge current is too high",
    5: "discharge current is too high",
    6: "the battery is overheated",
    7: "the battery is too cold",
    8: "the cells are out of balance",
    9: "the hardware protection has tripped",
    10: "a circuit has failed",
    11: "the insulation has failed",
    12: "a voltage sensor has failed",
    13: "a temperature sensor has failed",
    14: "a current sensor has failed",
    15: "a relay has failed",
    16: "the modules are of different types",
    17: "the modules have different versions",
    18: "the modules are from different makers",
    19: "the modules run different software",
    20: "master and slave do not match",
    21: 'no response ("CR")',
    22: "the software protection has tripped",
    23: 'fault "536"',
    24: "the self-test has failed",
    25: "the temperatures differ too much",
    26: 'fault "break"',
    27: "the flash memory has failed",
    28: "precharging has failed",
    29: "the breaker is open",
}

snippets:
  invert_meter_field:
    invert:
      name: Meter fitted backwards || Zähler verkehrt eingebaut
      help: Turn on if import shows as negative power. It flips power and currents and swaps the two energy counters, so a later change makes one jump in their statistics. || Einschalten, wenn Bezug als negative Leistung erscheint. Das kehrt Leistung und Ströme um und tauscht die beiden Energiezähler; eine spätere Änderung erzeugt daher einen Sprung in deren Statistik.
  janitza_step:
    title: Janitza UMG || Janitza UMG
    description: The meter is only read. || Der Zähler wird nur gelesen.

config:
  step:
    device:
      menu_options:
        janitza: Janitza UMG meter || Zähler Janitza UMG
    janitza:
      title: Janitza UMG || Janitza UMG
      description: How is it connected? || Wie ist es angeschlossen?
      menu_options:
        janitza_tcp: Modbus TCP || Modbus TCP
        janitza_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        janitza_serial: RS-485 adapter || RS-485-Adapter
    janitza_tcp:
      use: [janitza_step]
      form: {use: [modbus_network_fields, invert_meter_field]}
    janitza_rtu_tcp:
      use: [janitza_step]
      form: {use: [modbus_network_fields, invert_meter_field]}
    janitza_serial:
      use: [janitza_step]
      form: {use: [modbus_serial_fields, invert_meter_field]}

entity:
  sensor:
    janitza_power:
      name: Power || Leistung
    janitza_power_l1:
      name: Power L1 || Leistung L1
    janitza_power_l2:
      name: Power L2 || Leistung L2
    janitza_power_l3:
      name: Power L3 || Leistung L3
    janitza_current_l1:
      name: Current L1 || Strom L1
    janitza_current_l2:
      name: Current L2 || Strom L2
    janitza_current_l3:
      name: Current L3 || Strom L3
    janitza_voltage_l1:
      name: Voltage L1 || Spannung L1
    janitza_voltage_l2:
      name: Voltage L2 || Spannung L2
    janitza_voltage_l3:
      name: Voltage L3 || Spannung L3
    janitza_apparent_power:
      name: Apparent power || Scheinleistung
    janitza_reactive_power:
      name: Reactive power || Blindleistung
    janitza_frequency:
      name: Frequency || Frequenz
    janitza_energy_import:
      name: Energy imported || Bezogene Energie
    janitza_energy_export:
      name: Energy exported || Eingespeiste Energie

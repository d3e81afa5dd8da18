snippets:
  station_causes:
    none: None || Keine
    gas: Gas || Gas
    fire: Fire || Feuer
    pressure_high: Pressure too high || Druck zu hoch
    pressure_low: Pressure too low || Druck zu niedrig
    sensor_fault: Failed sensor || Sensorausfall
    relay_fault: Failed relay board || Ausfall der Relaiskarte
    no_heartbeat: No heartbeat || Kein Lebenszeichen
    warming_up: Warming up || Aufwärmen

config:
  step:
    device:
      menu_options:
        station: Sensor station (Arduino Due) || Sensorstation (Arduino Due)
    station:
      title: Sensor station || Sensorstation
      description: The station closes its emergency chain only while a site's safety service runs. It opens the chain and drops its relays 10 seconds after Home Assistant stops or restarts. || Die Station schließt ihre Not-Halt-Kette nur, solange der Sicherheitsdienst einer Anlage läuft. 10 Sekunden nach einem Stopp oder Neustart von Home Assistant öffnet sie die Kette und schaltet ihre Relais ab.
      menu_options:
        station_serial: USB || USB
        station_tcp: Serial bridge on the network || Seriell-Umsetzer im Netzwerk
        station_gpio: Clocked bus on GPIO lines || Getakteter Bus an GPIO-Leitungen
    station_serial:
      title: Station on USB || Station über USB
      description: Use the Due's programming port, the one beside the power jack. || Verwende den Programmieranschluss des Due neben der Strombuchse.
      form:
        use: [port_fields, baud_field]
    station_tcp:
      title: Station behind a serial bridge || Station hinter einem Seriell-Umsetzer
      description: Set the bridge to raw TCP at 115200 baud. Whoever reaches its port can switch the relays, so keep it on a separate network. || Stelle den Umsetzer auf rohes TCP mit 115200 Baud. Wer seinen Port erreicht, kann die Relais schalten; betreibe ihn daher in einem eigenen Netz.
      form:
        use: [network_fields]
    station_gpio:
      title: Station on the clocked bus || Station am getakteten Bus
      description: The station must run this project's firmware with the telegram enabled. This link cannot switch relays. The package gpiod is installed on first use. || Die Station braucht die Firmware dieses Projekts mit aktiviertem Telegramm. Über diese Verbindung lassen sich keine Relais schalten. Das Paket gpiod wird bei der ersten Nutzung installiert.
      form:
        use: [name_field]
        interface:
          name: GPIO chip || GPIO-Chip
          help: The device that holds the header's lines. || Das Gerät, zu dem die Leitungen der Stiftleiste gehören.
        gpio_lines:
          name: Lines || Leitungen
          help: "Ten line numbers (BCM numbers on a Raspberry Pi): clock, reset, then data from bit 7 down to bit 0. || Zehn Leitungsnummern (am Raspberry Pi die BCM-Nummern): Takt, Reset, dann die Daten von Bit 7 bis Bit 0."

entity:
  binary_sensor:
    station_chain_closed:
      name: Chain closed || Kette geschlossen
      icon: {default: "mdi:link-variant-off", state: {"on": "mdi:link-variant"}}
    station_gas_alarm:
      name: Gas alarm || Gasalarm
    station_fire_alarm:
      name: Fire alarm || Feueralarm
    station_pressure_alarm:
      name: Pressure alarm || Druckalarm
    station_sensor_fault:
      name: Critical fault || Kritischer Ausfall
    station_sensor_warning:
      name: Sensor warning || Sensorwarnung
    station_watchdog_reset:
      name: Restarted by watchdog || Neustart durch Watchdog
  button:
    station_acknowledge:
      name: Acknowledge alarms || Alarme quittieren
      icon: mdi:bell-check
  sensor:
    station_tank_pressure:
      name: Tank pressure || Tankdruck
    station_max_temperature:
      name: Highest temperature || Höchste Temperatur
    station_chipcap_humidity:
      name: ChipCap {number} humidity || ChipCap {number} Luftfeuchte
    station_chipcap_temperature:
      name: ChipCap {number} temperature || ChipCap {number} Temperatur
    station_adt_temperature:
      name: ADT {number} temperature || ADT {number} Temperatur
    station_probe_temperature:
      name: Probe {number} temperature || Fühler {number} Temperatur
    station_hydrogen_level:
      name: Hydrogen {number} level || Wasserstoff {number} Pegel
      icon: mdi:molecule
    station_methane_level:
      name: Methane {number} level || Methan {number} Pegel
      icon: mdi:gas-burner
    station_lpg_level:
      name: LPG {number} level || Flüssiggas {number} Pegel
      icon: mdi:propane-tank
    station_air_quality_level:
      name: Air pollution {number} level || Luftschadstoffe {number} Pegel
      icon: mdi:air-filter
    station_loudness_level:
      name: Loudness {number} || Lautstärke {number}
      icon: mdi:microphone
    station_chain_blocked_by:
      name: Chain blocked by || Kette gesperrt durch
      icon: mdi:link-lock
      state:
        use: [station_causes]
    station_last_trip:
      name: Last trip || Letzte Auslösung
      icon: mdi:history
      state:
        use: [station_causes]
    station_lost_frames:
      name: Lost frames || Verlorene Rahmen
      icon: mdi:transit-connection-variant
  switch:
    station_chain:
      name: Emergency chain || Not-Halt-Kette
      icon: mdi:link-variant
    station_fuel_cell_enable:
      name: Fuel cell Enable || Brennstoffzelle Enable
      icon: mdi:electric-switch
    station_fuel_cell_run:
      name: Fuel cell Run || Brennstoffzelle Run
      icon: mdi:fuel-cell
    station_inlet_valve:
      name: Inlet valve || Einlassventil
      icon: mdi:pipe-valve
    station_outlet_valve:
      name: Outlet valve || Auslassventil
      icon: mdi:pipe-valve
    station_lamp:
      name: Lamp || Leuchte
      icon: mdi:alarm-light
    station_first_fill:
      name: First fill || Erstbefüllung
      icon: mdi:storage-tank-outline

snippets:
  solax_step:
    title: SolaX X3-Hybrid G4 || SolaX X3-Hybrid G4
    description: The test takes a few seconds and writes nothing. If Home Assistant dies, remote control ends within a minute and the inverter returns to its use mode. || Der Test dauert einige Sekunden und schreibt nichts. Fällt Home Assistant aus, endet die Fernsteuerung binnen einer Minute, und der Wechselrichter kehrt zu seiner Betriebsart zurück.
  solax_fields:
    password:
      name: Settings password || Passwort für Einstellungen
      help: The number that unlocks the inverter's settings, 2014 from the factory. It is sent only before a command. || Die Zahl, die die Einstellungen des Wechselrichters entsperrt, ab Werk 2014. Sie wird nur vor einem Befehl gesendet.

config:
  step:
    device:
      menu_options:
        solax: SolaX X3-Hybrid G4 inverter with battery || SolaX-X3-Hybrid-G4-Wechselrichter mit Batterie
    solax:
      title: SolaX X3-Hybrid G4 || SolaX X3-Hybrid G4
      description: How is the inverter connected? || Wie ist der Wechselrichter angeschlossen?
      menu_options:
        solax_serial: RS-485 adapter || RS-485-Adapter
        solax_tcp: Modbus TCP (Pocket WiFi 3 or a gateway) || Modbus TCP (Pocket WiFi 3 oder ein Gateway)
        solax_rtu_tcp: RTU over TCP (a transparent gateway) || RTU über TCP (ein transparentes Gateway)
    solax_serial:
      use: [solax_step]
      form:
        use: [modbus_serial_fields, solax_fields]
    solax_tcp:
      use: [solax_step]
      form:
        use: [modbus_network_fields, solax_fields]
    solax_rtu_tcp:
      use: [solax_step]
      form:
        use: [modbus_network_fields, solax_fields]
  error:
    solax_password: The password is a number from 0 to 65535. || Das Passwort ist eine Zahl von 0 bis 65535.

options:
  step:
    solax:
      title: Polling || Abfrage
      form:
        use: [poll_field]
        request_spacing_s:
          name: Pause between requests || Pause zwischen Anfragen
          help: SolaX asks for 1 s, so a poll takes 3 s. A shorter pause reacts faster, but may lose replies. || SolaX verlangt 1 s, eine Abfrage dauert also 3 s. Eine kürzere Pause reagiert schneller, kann aber Antworten verlieren.

entity:
  switch:
    solax_remote_control:
      name: Remote control || Fernsteuerung
      icon: mdi:remote
  select:
    solax_use_mode:
      name: Use mode || Betriebsart
      icon: mdi:home-battery
      state:
        self_use: Self-use || Eigenverbrauch
        feed_in_priority: Feed-in priority || Einspeisevorrang
        backup: Backup || Notstromreserve
        manual: Manual || Manuell
        peak_shaving: Peak shaving || Lastspitzenkappung
        time_of_use: Time of use || Zeitplan
  number:
    solax_battery_setpoint:
      name: Battery setpoint || Batterie-Sollwert
    solax_min_soc:
      name: Minimum charge || Mindestladung
      icon: mdi:battery-low
    solax_feed_in_min_soc:
      name: Minimum charge in feed-in priority || Mindestladung bei Einspeisevorrang
      icon: mdi:battery-low
    solax_backup_min_soc:
      name: Minimum charge in backup || Mindestladung bei Notstromreserve
      icon: mdi:battery-low
    solax_off_grid_min_soc:
      name: Minimum charge off-grid || Mindestladung im Inselbetrieb
      icon: mdi:battery-low
    solax_max_soc:
      name: Maximum charge || Höchstladung
      icon: mdi:battery-high
  binary_sensor:
    solax_off_grid:
      name: Off-grid || Inselbetrieb
      icon: mdi:transmission-tower-off
    solax_fault:
      name: Fault || Störung
    solax_battery_fault:
      name: Battery fault || Batteriestörung
  sensor:
    solax_run_mode:
      name: Run mode || Betriebszustand
      icon: mdi:state-machine
      state:
        waiting: Waiting || Wartet
        checking: Checking || Prüft
        normal: Normal || Normal
        fault: Fault || Störung
        permanent_fault: Permanent fault || Dauerhafte Störung
        updating: Updating || Aktualisierung
        off_grid_waiting: Waiting off-grid || Wartet im Inselbetrieb
        off_grid: Off-grid || Inselbetrieb
        self_test: Self-test || Selbsttest
        idle: Idle || Leerlauf
        standby: Standby || Bereitschaft
        remote_control: Remote control || Fernsteuerung
        time_of_use: Time of use || Zeitplan
        generator: On a generator || Am Generator
        waiting_to_charge: Waiting to charge || Wartet auf Ladung
    solax_message:
      name: Message || Meldung
      icon: mdi:message-alert-outline
      state:
        none: None || Keine
    solax_battery_soc:
      name: Battery charge || Batterieladung
    solax_pv_power:
      name: PV power || PV-Leistung
    solax_battery_power:
      name: Battery power || Batterieleistung
    solax_grid_power:
      name: Grid power || Netzleistung
    solax_load_power:
      name: Load || Verbrauch
    solax_battery_temperature:
      name: Battery temperature || Batterietemperatur
    solax_pv_energy:
      name: PV energy || PV-Energie
    solax_battery_charged_energy:
      name: Battery charged || Batterie geladen
    solax_battery_discharged_energy:
      name: Battery discharged || Batterie entladen
    solax_grid_imported_energy:
      name: Grid import || Netzbezug
    solax_grid_exported_energy:
      name: Grid export || Netzeinspeisung
    solax_ac_output_energy:
      name: AC output || AC-Abgabe
    solax_ac_intake_energy:
      name: AC intake || AC-Aufnahme
    solax_eps_energy:
      name: Off-grid energy || Inselenergie
    solax_ac_power:
      name: AC power || AC-Leistung
    solax_eps_power:
      name: Off-grid power || Inselleistung
    solax_remote_target:
      name: Remote AC target || AC-Sollwert der Fernsteuerung
    solax_frequency:
      name: Frequency || Frequenz
    solax_inverter_temperature:
      name: Inverter temperature || Wechselrichtertemperatur
    solax_battery_voltage:
      name: Battery voltage || Batteriespannung
    solax_battery_current:
      name: Battery current || Batteriestrom
    solax_battery_health:
      name: Battery health || Batteriezustand
      icon: mdi:battery-heart-variant
    solax_battery_charge_limit:
      name: Charge current limit || Ladestromgrenze
    solax_battery_discharge_limit:
      name: Discharge current limit || Entladestromgrenze
    solax_battery_capacity:
      name: Battery capacity || Batteriekapazität
    solax_highest_cell_voltage:
      name: Highest cell voltage || Höchste Zellspannung
    solax_lowest_cell_voltage:
      name: Lowest cell voltage || Niedrigste Zellspannung
    solax_phase_voltage:
      name: Voltage L{number} || Spannung L{number}
    solax_phase_current:
      name: Current L{number} || Strom L{number}
    solax_phase_power:
      name: AC power L{number} || AC-Leistung L{number}
    solax_phase_grid_power:
      name: Grid power L{number} || Netzleistung L{number}
    solax_phase_eps_voltage:
      name: Off-grid voltage L{number} || Inselspannung L{number}
    solax_phase_eps_current:
      name: Off-grid current L{number} || Inselstrom L{number}
    solax_phase_eps_power:
      name: Off-grid power L{number} || Inselleistung L{number}
    solax_string_voltage:
      name: PV {number} voltage || PV {number} Spannung
    solax_string_current:
      name: PV {number} current || PV {number} Strom
    solax_string_power:
      name: PV {number} power || PV {number} Leistung

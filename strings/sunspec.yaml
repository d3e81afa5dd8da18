snippets:
  sunspec_step:
    title: SunSpec inverter or meter || SunSpec-Wechselrichter oder -Zähler
    description: Switch Modbus on in the inverter. SolarEdge uses TCP port 1502 (502 on units with a display); Fronius uses 502, with the inverter's number as its unit. Nothing is written until you allow the power limit in the options. || Schalte Modbus im Wechselrichter ein. SolarEdge nutzt TCP-Port 1502 (502 bei Geräten mit Display), Fronius 502 mit der Wechselrichternummer als Adresse. Geschrieben wird erst, wenn du in den Optionen die Leistungsbegrenzung erlaubst.

config:
  step:
    device:
      menu_options:
        sunspec: SunSpec inverter or meter (SolarEdge, Fronius) || SunSpec-Wechselrichter oder -Zähler (SolarEdge, Fronius)
    sunspec:
      title: SunSpec || SunSpec
      description: How is it connected? || Wie ist es angeschlossen?
      menu_options:
        sunspec_tcp: Modbus TCP || Modbus TCP
        sunspec_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        sunspec_serial: RS-485 adapter || RS-485-Adapter
    sunspec_tcp:
      use: [sunspec_step]
      form: {use: [modbus_network_fields, invert_meter_field]}
    sunspec_rtu_tcp:
      use: [sunspec_step]
      form: {use: [modbus_network_fields, invert_meter_field]}
    sunspec_serial:
      use: [sunspec_step]
      form: {use: [modbus_serial_fields, invert_meter_field]}

options:
  step:
    sunspec:
      title: SunSpec || SunSpec
      form:
        use: [poll_field]
        power_limit:
          name: Allow a power limit || Leistungsbegrenzung erlauben
          help: Let only one integration set it. If Home Assistant fails, a Fronius returns to full power after 2 minutes. A SolarEdge keeps its last limit until it restarts, unless an installer has set up its enhanced power control. || Nur eine Integration sollte sie setzen. Fällt Home Assistant aus, kehrt ein Fronius nach 2 Minuten zur vollen Leistung zurück. Ein SolarEdge behält die letzte Grenze bis zum Neustart, sofern kein Installateur seine erweiterte Leistungssteuerung eingerichtet hat.
        site_totals:
          name: Fronius site totals || Fronius-Anlagensummen
          help: Adds the power and energy of all inverters on this Datamanager together, also above 65 kW. || Ergänzt Leistung und Energie aller Wechselrichter an diesem Datamanager zusammen, auch über 65 kW.

device:
  sunspec_meter:
    name: "{parent} meter {number} || {parent} Zähler {number}"

entity:
  sensor:
    sunspec_power:
      name: Power || Leistung
    sunspec_power_l1:
      name: Power L1 || Leistung L1
    sunspec_power_l2:
      name: Power L2 || Leistung L2
    sunspec_power_l3:
      name: Power L3 || Leistung L3
    sunspec_current_l1:
      name: Current L1 || Strom L1
    sunspec_current_l2:
      name: Current L2 || Strom L2
    sunspec_current_l3:
      name: Current L3 || Strom L3
    sunspec_voltage_l1:
      name: Voltage L1 || Spannung L1
    sunspec_voltage_l2:
      name: Voltage L2 || Spannung L2
    sunspec_voltage_l3:
      name: Voltage L3 || Spannung L3
    sunspec_apparent_power:
      name: Apparent power || Scheinleistung
    sunspec_reactive_power:
      name: Reactive power || Blindleistung
    sunspec_frequency:
      name: Frequency || Frequenz
    sunspec_energy_import:
      name: Energy imported || Bezogene Energie
    sunspec_energy_export:
      name: Energy exported || Eingespeiste Energie
    sunspec_active_power:
      name: Power || Leistung
    sunspec_energy:
      name: Energy || Energie
    sunspec_current:
      name: Current || Strom
    sunspec_dc_current:
      name: DC current || DC-Strom
    sunspec_dc_voltage:
      name: DC voltage || DC-Spannung
    sunspec_dc_power:
      name: DC power || DC-Leistung
    sunspec_temperature:
      name: Temperature || Temperatur
    sunspec_site_power:
      name: Site power || Anlagenleistung
    sunspec_site_energy:
      name: Site energy || Anlagenenergie
    sunspec_state:
      name: State || Zustand
      icon: mdi:solar-power-variant
      state:
        off: Off || Aus
        sleeping: Sleeping || Nachtruhe
        starting: Starting || Startet
        producing: Producing || Speist ein
        throttled: Throttled || Gedrosselt
        shutting_down: Shutting down || Fährt herunter
        fault: Fault || Störung
        standby: Standby || Bereitschaft
  binary_sensor:
    sunspec_fault:
      name: Fault || Störung
      state_attributes:
        events:
          name: Events || Ereignisse
  number:
    sunspec_limit:
      name: Power limit || Leistungsgrenze
      icon: mdi:speedometer
      state_attributes:
        fallback_s:
          name: Fallback time in seconds || Rückfallzeit in Sekunden

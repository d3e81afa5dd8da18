config:
  step:
    device:
      menu_options:
        enapter: Enapter electrolyser (EL 2.1, EL 4) || Enapter-Elektrolyseur (EL 2.1, EL 4)
    enapter:
      title: Enapter electrolyser || Enapter-Elektrolyseur
      description: Add each stack by itself; a dryer is found through it. If Home Assistant dies, a running stack keeps producing up to its own maximum pressure. Wire its dry contact into your safety chain. || Füge jeden Stack einzeln hinzu; ein Trockner wird über ihn gefunden. Fällt Home Assistant aus, produziert ein laufender Stack bis zu seinem eigenen Höchstdruck weiter. Binde seinen potentialfreien Kontakt in deine Sicherheitskette ein.
      form:
        use: [modbus_network_fields]

device:
  enapter_dryer:
    name: "{parent} dryer || {parent} Trockner"

entity:
  switch:
    enapter_production:
      name: Production || Produktion
      icon: mdi:molecule
    enapter_preheat:
      name: Preheat || Vorheizen
      icon: mdi:heating-coil
    enapter_dryer_enabled:
      name: Enabled || Freigabe
      icon: mdi:air-filter
  number:
    enapter_production_rate:
      name: Production rate || Produktionsrate
      icon: mdi:speedometer
    enapter_max_pressure:
      name: Maximum pressure || Höchstdruck
    enapter_restart_pressure:
      name: Restart pressure || Wiederanlaufdruck
    enapter_heartbeat_timeout:
      name: Heartbeat timeout || Heartbeat-Zeitlimit
    enapter_dryer_restart_pressure:
      name: Restart pressure || Wiederanlaufdruck
    enapter_dryer_standby_pressure:
      name: Standby pressure || Bereitschaftsdruck
  button:
    enapter_reboot:
      name: Reboot || Neustart
    enapter_dryer_reboot:
      name: Reboot || Neustart
  binary_sensor:
    enapter_fault:
      name: Fault || Störung
    enapter_warning:
      name: Warning || Warnung
    enapter_water_supply:
      name: Water supply || Wasserversorgung
    enapter_limit_switches:
      name: Limit switches || Grenzwertschalter
    enapter_water_sensed:
      name: Water in the housing || Wasser im Gehäuse
    enapter_dry_contact:
      name: Dry contact closed || Potentialfreier Kontakt geschlossen
      icon: mdi:electric-switch
    enapter_dryer_error:
      name: Error || Fehler
    enapter_dryer_warning:
      name: Warning || Warnung
  sensor:
    enapter_state:
      name: State || Zustand
      icon: mdi:state-machine
      state:
        halted: Halted || Angehalten
        maintenance: Maintenance || Wartung
        idle: Idle || Bereit
        steady: Running || In Betrieb
        standby: Maximum pressure reached || Höchstdruck erreicht
        polarisation_curve: Polarisation curve || Polarisationskurve
        blowdown: Blowdown || Ausblasen
        recombiner: Recombiner || Rekombinator
    enapter_system_state:
      name: System state || Systemzustand
      icon: mdi:cog
      state:
        not_initialised: Not initialised || Nicht initialisiert
        operating: Operating || Betriebsbereit
        error: Error || Fehler
        maintenance: Maintenance || Wartung
        fatal_error: Fatal error || Schwerer Fehler
        expert_mode: Expert mode || Expertenmodus
    enapter_message:
      name: Message || Meldung
      icon: mdi:message-alert-outline
      state:
        none: None || Keine
    enapter_hydrogen_flow:
      name: Hydrogen flow || Wasserstoffdurchfluss
    enapter_hydrogen_total:
      name: Hydrogen made || Erzeugter Wasserstoff
    enapter_stack_power:
      name: Stack power || Stackleistung
    enapter_run_time:
      name: Run time || Laufzeit
    enapter_cycles:
      name: Start cycles || Startzyklen
      icon: mdi:counter
    enapter_outlet_pressure:
      name: Outlet pressure || Ausgangsdruck
    enapter_electrolyte_temperature:
      name: Electrolyte temperature || Elektrolyttemperatur
    enapter_water_pressure:
      name: Water pressure || Wasserdruck
    enapter_stack_current:
      name: Stack current || Stackstrom
    enapter_stack_voltage:
      name: Stack voltage || Stackspannung
    enapter_stack_pressure:
      name: Stack pressure || Stackdruck
    enapter_downstream_temperature:
      name: Downstream temperature || Rücklauftemperatur
    enapter_electrolyte_flow:
      name: Electrolyte flow || Elektrolytdurchfluss
    enapter_cooler_fan:
      name: Cooler fan || Kühlerlüfter
      icon: mdi:fan
    enapter_air_fan:
      name: Circulation fan || Umluftlüfter
      icon: mdi:fan
    enapter_electronics_fan:
      name: Electronics fan || Elektroniklüfter
      icon: mdi:fan
    enapter_powered_time:
      name: Powered time || Einschaltdauer
    enapter_electrolyte_level:
      name: Electrolyte level || Elektrolytstand
      icon: mdi:cup-water
      state:
        empty: Below low || Unter niedrig
        low: Low || Niedrig
        medium: Medium || Mittel
        high: High || Hoch
        very_high: Very high || Sehr hoch
    enapter_refill_state:
      name: Refill state || Nachfüllzustand
      icon: mdi:water-sync
      state:
        none: None || Keiner
        halted: Halted || Angehalten
        idle: Idle || Bereit
        filling: Filling || Füllen
        draining: Draining || Entleeren
        maintenance: Maintenance || Wartung
        koh_refill: KOH refill || KOH nachfüllen
        maintenance_refill: Maintenance refill || Wartungsfüllung
        koh_refill_ending: KOH refill ending || KOH-Füllung endet
        final_refill: Final refill || Abschlussfüllung
        refill_on_demand: Refill on demand || Füllung auf Anforderung
        waiting_to_flush: Waiting to flush || Wartet auf Spülung
        flushing: Flushing || Spülen
        service_refill: Service refill || Servicefüllung
    enapter_supply_voltage:
      name: Supply voltage || Versorgungsspannung
    enapter_board_temperature:
      name: Board temperature || Platinentemperatur
    enapter_hydrogen_concentration:
      name: Hydrogen concentration || Wasserstoffkonzentration
      icon: mdi:molecule
    enapter_dryer_state:
      name: State || Zustand
      icon: mdi:state-machine
      state:
        none: None || Keiner
        waiting_for_power: Waiting for power || Wartet auf Strom
        stopped: Stopped by user || Vom Benutzer gestoppt
        starting: Starting || Startet
        standby: Standby || Bereitschaft
        waiting_for_pressure: Waiting for pressure || Wartet auf Druck
        idle: Idle || Bereit
        drying: Drying || Trocknen
        cooling: Cooling || Kühlen
        switching: Switching || Umschalten
        pressurising: Pressurising || Druckaufbau
        finishing: Finishing || Abschluss
        error: Error || Fehler
        bypass: Bypass || Bypass
        maintenance: Maintenance || Wartung
        expert_mode: Expert mode || Expertenmodus
        service: Service || Service
        network_setup: Network set-up || Netzwerkeinrichtung
        updating: Updating || Aktualisierung
    enapter_dryer_inlet_pressure:
      name: Inlet pressure || Eingangsdruck
    enapter_dryer_outlet_pressure:
      name: Outlet pressure || Ausgangsdruck
    enapter_dryer_heater_0:
      name: Heater TT00 || Heizung TT00
    enapter_dryer_heater_1:
      name: Heater TT01 || Heizung TT01
    enapter_dryer_heater_2:
      name: Heater TT02 || Heizung TT02
    enapter_dryer_heater_3:
      name: Heater TT03 || Heizung TT03

# The flows that add and change a site's assets.
snippets:
  asset_start:
    form:
      name:
        name: Name || Name
        help: The ids of the asset's entities begin with it. || Die IDs der Entitäten des Betriebsmittels beginnen damit.
      device_id:
        name: Device || Gerät
        help: Fills in the entities for you. Leave it empty to pick entities of any integration. || Trägt die Entitäten für dich ein. Leer lassen, um Entitäten beliebiger Integrationen zu wählen.
  asset_entities:
    title: "{name}: entities || {name}: Entitäten"
    description: What the chosen device or the energy dashboard knows is filled in. Each list shows the entities whose unit or state fits. Only fields with a star are needed. || Was das gewählte Gerät oder das Energie-Dashboard kennt, ist eingetragen. Jede Liste zeigt die Entitäten, deren Einheit oder Zustand passt. Nur Felder mit Stern sind nötig.
  asset_parameters:
    title: "{name}: ratings and limits || {name}: Kennwerte und Grenzen"
    description: The site controls by these figures, and cannot read them from the device. Check each against its nameplate or manual. || Die Anlage regelt nach diesen Werten und kann sie nicht aus dem Gerät lesen. Prüfe jeden am Typenschild oder im Handbuch.
  asset_outcomes:
    error:
      no_name: Enter a name. || Gib einen Namen ein.
      already_steered: '"{cause}" already sets this entity. || „{cause}“ setzt diese Entität bereits.'
      wrong_unit: "This entity's unit does not fit: {cause} || Die Einheit dieser Entität passt nicht: {cause}"
      unknown_state: The meaning of the state "{cause}" is not known. Map a binary sensor made from it. || Die Bedeutung des Zustands „{cause}“ ist unbekannt. Ordne einen daraus gebildeten Binärsensor zu.
      cannot_stop: The current cannot be set to 0 A, so a switch is needed to stop charging. || Der Strom lässt sich nicht auf 0 A setzen, daher ist ein Schalter zum Stoppen nötig.
      above_its_maximum: This is above its maximum. || Das liegt über dem zugehörigen Höchstwert.
    abort:
      only_one: A site has only one of these. Change the one that is there. || Eine Anlage hat davon nur eines. Ändere das vorhandene.
      reconfigure_successful: The asset was changed. || Das Betriebsmittel wurde geändert.
  asset_inverted:
    inverted:
      name: Inverted inputs || Umgekehrte Eingänge
      help: Those with the opposite sign, or with on and off swapped. || Jene mit umgekehrtem Vorzeichen oder vertauschtem Ein und Aus.
  asset_fault:
    fault:
      name: Fault || Störung
      help: On while the device reports a fault. || Ein, solange das Gerät eine Störung meldet.
  asset_temperature:
    temperature_c:
      name: Temperature || Temperatur
      help: Watched by the safety service. || Wird vom Sicherheitsdienst überwacht.
  asset_draw:
    power_w:
      name: Power || Leistung
      help: What it draws. Without it, the site estimates. || Die Leistungsaufnahme. Ohne sie schätzt die Anlage.
  asset_run:
    on:
      name: Run switch || Betriebsschalter
      help: Starts and stops it. || Startet und stoppt es.
  asset_rated:
    rated_w:
      name: Rated power || Nennleistung
      help: Electrical power at full load. || Elektrische Leistung bei Volllast.
  asset_min_run:
    min_run_s:
      name: Minimum run time || Mindestlaufzeit
      help: Once started, it runs at least this long. Safety stops ignore this. || Nach dem Start läuft es mindestens so lange. Sicherheitsstopps ignorieren das.
  asset_min_rest:
    min_rest_s:
      name: Minimum rest time || Mindestpause
      help: Once stopped, it rests at least this long. || Nach dem Stopp ruht es mindestens so lange.
  asset_starts:
    max_starts_per_day:
      name: Starts a day || Starts pro Tag
      help: At most this many in any 24 hours. || Höchstens so viele in 24 Stunden.
    start_cost:
      name: Cost of a start || Kosten eines Starts
      help: Wear, in your currency. Only the predictive strategy uses it. || Verschleiß in deiner Währung. Nur die vorausschauende Strategie nutzt ihn.
  asset_phases:
    phases:
      name: Phases || Phasen
      help: How many it draws on. || Wie viele es belastet.
    phase:
      name: First phase || Erste Phase
      help: The line (1 to 3) that it hangs on, if it does not use all three. || Der Außenleiter (1 bis 3), an dem es hängt, wenn es nicht alle drei nutzt.
  asset_rank:
    rank:
      name: Rank || Rang
      help: Lower ranks get surplus first and are shed last. By default the battery has 1 and the stacks 3. || Niedrige Ränge erhalten Überschuss zuerst und werden zuletzt abgeworfen. Standardmäßig hat die Batterie 1, die Stacks haben 3.

selector:
  role:
    options:
      power_w: Power || Leistung
      setpoint_w: Power setpoint || Leistungssollwert
      fault: Fault || Störung
      clamp_current_a: Clamp current || Zangenstrom
      current_a: Current || Strom
      meter_current_a: Meter current || Messgerätestrom
      off_grid: Off grid || Inselbetrieb
      current_l1_a: Current L1 || Strom L1
      current_l2_a: Current L2 || Strom L2
      current_l3_a: Current L3 || Strom L3
      external_limit_active: External limit active || Externe Grenze aktiv
      plugged: Plugged in || Eingesteckt
      charging: Charging || Lädt

config_subentries:
  battery:
    use: [asset_outcomes]
    entry_type: Battery || Batterie
    initiate_flow:
      user: Add battery || Batterie hinzufügen
      reconfigure: Change battery || Batterie ändern
    step:
      user:
        use: [asset_start]
        title: Battery || Batterie
      entities:
        use: [asset_entities]
        form:
          use: [asset_inverted, asset_fault, asset_temperature]
          soc:
            name: State of charge || Ladestand
            help: In percent. || In Prozent.
          power_w:
            name: Power || Leistung
            help: Positive on discharge. || Positiv beim Entladen.
          setpoint_w:
            name: Power setpoint || Leistungssollwert
            help: A number, positive on discharge. PVprog and the predictive strategy steer the battery through it. || Eine Zahl, positiv beim Entladen. PVprog und die vorausschauende Strategie steuern die Batterie darüber.
          remote:
            name: Remote control || Fernsteuerung
            help: On makes the battery follow the setpoint, off gives it back to its own control. Without it, the site lets go by setting 0 W. || Ein lässt die Batterie dem Sollwert folgen, aus gibt sie an ihre eigene Regelung zurück. Ohne ihn lässt die Anlage los, indem sie 0 W setzt.
      parameters:
        use: [asset_parameters]
        form:
          use: [stale_after]
          capacity_kwh:
            name: Capacity || Kapazität
            help: From 0 to 100 %. || Von 0 bis 100 %.
          min_soc:
            name: Lowest charge || Niedrigster Ladestand
            help: The floor that the site keeps. Set it above the charge at which the inverter cuts off. || Die Untergrenze, die die Anlage hält. Setze sie über den Ladestand, bei dem der Wechselrichter abschaltet.
          max_soc:
            name: Highest charge || Höchster Ladestand
            help: Where the battery stops charging. || Wo die Batterie aufhört zu laden.
          max_charge_w:
            name: Charge power || Ladeleistung
            help: The most that it can take. || Die höchste Aufnahme.
          max_discharge_w:
            name: Discharge power || Entladeleistung
            help: The most that it can give. || Die höchste Abgabe.
          charge_efficiency_pct:
            name: Charge efficiency || Ladewirkungsgrad
            help: With the inverter's losses. || Samt Verlusten des Wechselrichters.
          discharge_efficiency_pct:
            name: Discharge efficiency || Entladewirkungsgrad
            help: With the inverter's losses. || Samt Verlusten des Wechselrichters.
          wear_cost_per_kwh:
            name: Wear per kWh || Verschleiß pro kWh
            help: In your currency. Only the predictive strategy uses it. || In deiner Währung. Nur die vorausschauende Strategie nutzt ihn.
  stack:
    use: [asset_outcomes]
    entry_type: Electrolyser stack || Elektrolyse-Stack
    initiate_flow:
      user: Add stack || Stack hinzufügen
      reconfigure: Change stack || Stack ändern
    step:
      user:
        use: [asset_start]
        title: Electrolyser stack || Elektrolyse-Stack
      entities:
        use: [asset_entities]
        form:
          use: [asset_run, asset_draw, asset_fault, asset_temperature, asset_inverted]
          rate_pct:
            name: Production rate || Produktionsrate
            help: A number in percent. Without it, the stack runs at full power. || Eine Zahl in Prozent. Ohne sie läuft der Stack mit voller Leistung.
          flow_nl_h:
            name: Hydrogen flow || Wasserstofffluss
            help: In normal litres an hour. || In Normlitern pro Stunde.
          run_hours:
            name: Run time || Betriebszeit
            help: The stack's own counter, used to even out wear. || Der eigene Zähler des Stacks, um den Verschleiß auszugleichen.
          clamp_current_a:
            name: Clamp current || Zangenstrom
            help: From a separate clamp on its supply. Safety checks it against the command. || Von einer eigenen Stromzange an der Zuleitung. Die Sicherheit vergleicht ihn mit dem Befehl.
      parameters:
        use: [asset_parameters]
        form:
          use: [asset_rated, asset_min_run, asset_min_rest, asset_starts, stale_after]
          min_rate_pct:
            name: Lowest rate || Niedrigste Rate
            help: It does not run below this. || Darunter läuft er nicht.
          kwh_per_kg:
            name: Energy per kg || Energie pro kg
            help: Electricity for one kilogram of hydrogen. || Strom für ein Kilogramm Wasserstoff.
          ramp_s:
            name: Ramp time || Anlaufzeit
            help: From the start command to full power. Its power stays reserved meanwhile. || Vom Startbefehl bis zur vollen Leistung. Seine Leistung bleibt so lange reserviert.
  fuel_cell:
    use: [asset_outcomes]
    entry_type: Fuel cell || Brennstoffzelle
    initiate_flow:
      user: Add fuel cell || Brennstoffzelle hinzufügen
      reconfigure: Change fuel cell || Brennstoffzelle ändern
    step:
      user:
        use: [asset_start]
        title: Fuel cell || Brennstoffzelle
      entities:
        use: [asset_entities]
        form:
          use: [asset_run, asset_fault, asset_temperature, asset_inverted]
          power_w:
            name: Power || Leistung
            help: What it delivers. || Die Leistungsabgabe.
          limit_w:
            name: Inverter limits || Wechselrichtergrenzen
            help: Power limits, in W or %, of the inverters that carry its output. Without them, it runs on and off in a band. || Leistungsgrenzen in W oder % der Wechselrichter, die ihre Leistung einspeisen. Ohne sie läuft sie in einem Band ein und aus.
          current_a:
            name: Current || Strom
            help: As the fuel cell reports it. || Wie ihn die Brennstoffzelle meldet.
          meter_current_a:
            name: Meter current || Messgerätestrom
            help: The same current from a separate meter. Safety compares the two. || Derselbe Strom von einem eigenen Messgerät. Die Sicherheit vergleicht beide.
      parameters:
        use: [asset_parameters]
        form:
          use: [asset_rated, asset_min_run, asset_min_rest, asset_starts, stale_after]
          min_w:
            name: Lowest power || Niedrigste Leistung
            help: It is not asked for less while it runs. || Im Betrieb wird nicht weniger verlangt.
          grams_per_kwh:
            name: Hydrogen per kWh || Wasserstoff pro kWh
            help: What one kWh of electricity takes. || Was eine kWh Strom verbraucht.
  tank:
    use: [asset_outcomes]
    entry_type: Hydrogen tank || Wasserstofftank
    initiate_flow:
      user: Add tank || Tank hinzufügen
      reconfigure: Change tank || Tank ändern
    step:
      user:
        use: [asset_start]
        title: Hydrogen tank || Wasserstofftank
      entities:
        use: [asset_entities]
        form:
          pressure_bar:
            name: Pressure || Druck
            help: Gauge pressure in the tank. || Überdruck im Tank.
          temperature_c:
            name: Temperature || Temperatur
            help: Of the tank or the air around it. || Des Tanks oder der Luft darum.
          inlet_valve:
            name: Inlet valve || Einlassventil
            help: On is open. It opens before a stack starts. || Ein ist offen. Es öffnet, bevor ein Stack startet.
          outlet_valve:
            name: Outlet valve || Auslassventil
            help: On is open. It opens before the fuel cell starts. || Ein ist offen. Es öffnet, bevor die Brennstoffzelle startet.
          compressor:
            name: Compressor || Verdichter
            help: It runs while stacks produce. || Er läuft, solange Stacks produzieren.
      parameters:
        use: [asset_parameters]
        form:
          use: [stale_after]
          volume_l:
            name: Volume || Volumen
            help: Water volume of all cylinders together. || Wasservolumen aller Flaschen zusammen.
          full_bar:
            name: Full at || Voll bei
            help: Production stops here. Keep it below the highest pressure in the safety settings. || Hier stoppt die Produktion. Halte den Wert unter dem Höchstdruck in den Sicherheitseinstellungen.
          reserve_pct:
            name: Reserve || Reserve
            help: The fuel cell leaves this much, so that no air gets in. || So viel lässt die Brennstoffzelle übrig, damit keine Luft eindringt.
          assumed_temperature_c:
            name: Assumed temperature || Angenommene Temperatur
            help: Used where no temperature is mapped. || Gilt, wenn keine Temperatur zugeordnet ist.
          compressor_w:
            name: Compressor power || Leistung des Verdichters
            help: Counts only if a compressor is mapped. || Zählt nur, wenn ein Verdichter zugeordnet ist.
  pv:
    use: [asset_outcomes]
    entry_type: PV inverter || PV-Wechselrichter
    initiate_flow:
      user: Add PV || PV hinzufügen
      reconfigure: Change PV || PV ändern
    step:
      user:
        use: [asset_start]
        title: PV inverter || PV-Wechselrichter
      entities:
        use: [asset_entities]
        form:
          use: [asset_inverted]
          power_w:
            name: Power || Leistung
            help: Positive while it generates. || Positiv bei Erzeugung.
          limit_w:
            name: Power limit || Leistungsgrenze
            help: A number in W or %, for curtailment. It must not be kept in flash. || Eine Zahl in W oder % zur Abregelung. Sie darf nicht im Flash gespeichert werden.
          contactor:
            name: Contactor || Schütz
            help: On connects the inverter. The last resort for curtailment. || Ein verbindet den Wechselrichter. Das letzte Mittel der Abregelung.
      parameters:
        use: [asset_parameters]
        form:
          use: [asset_rated, stale_after]
  grid:
    use: [asset_outcomes]
    entry_type: Grid connection || Netzanschluss
    initiate_flow:
      user: Add grid || Netz hinzufügen
      reconfigure: Change grid || Netz ändern
    step:
      user:
        use: [asset_start]
        title: Grid connection || Netzanschluss
      entities:
        use: [asset_entities]
        form:
          use: [asset_inverted]
          power_w:
            name: Power || Leistung
            help: Positive on import. An island needs no grid connection. || Positiv bei Bezug. Eine Insel braucht keinen Netzanschluss.
          off_grid:
            name: Off grid || Inselbetrieb
            help: On during an outage. || Ein während eines Netzausfalls.
          current_l1_a:
            name: Current L1 || Strom L1
            help: Positive on import; for the fuse limit. || Positiv bei Bezug; für die Sicherungsgrenze.
          current_l2_a:
            name: Current L2 || Strom L2
            help: Positive on import; for the fuse limit. || Positiv bei Bezug; für die Sicherungsgrenze.
          current_l3_a:
            name: Current L3 || Strom L3
            help: Positive on import; for the fuse limit. || Positiv bei Bezug; für die Sicherungsgrenze.
          external_limit_w:
            name: External limit || Externe Grenze
            help: A limit on consumption from the grid operator or an EEBus bridge. || Eine Verbrauchsgrenze vom Netzbetreiber oder einer EEBus-Brücke.
          external_limit_active:
            name: External limit active || Externe Grenze aktiv
            help: On while the limit applies. Alone, it is a dimming contact that applies the failsafe limit. || Ein, solange die Grenze gilt. Allein ist es ein Dimmkontakt, der die Failsafe-Grenze anwendet.
          external_heartbeat:
            name: External heartbeat || Externes Lebenszeichen
            help: An entity that the limit's sender keeps reporting. When it stops, the failsafe limit applies. || Eine Entität, die der Absender der Grenze laufend meldet. Bleibt sie aus, gilt die Failsafe-Grenze.
      parameters:
        use: [asset_parameters]
        form:
          use: [stale_after]
          max_import_w:
            name: Connection power || Anschlussleistung
            help: The most that the site may draw. || Der höchste erlaubte Bezug.
          feed_in_limit_w:
            name: Feed-in limit || Einspeisegrenze
            help: Empty for none; 0 for zero export. || Leer für keine; 0 für Nulleinspeisung.
          limit_on_mean:
            name: Limit applies to the 10-minute mean || Grenze gilt für das 10-Minuten-Mittel
            help: This curtails less. Turn it on only if your grid operator allows it. || Das regelt weniger ab. Nur einschalten, wenn der Netzbetreiber es erlaubt.
          fuse_a:
            name: Main fuse || Hauptsicherung
            help: For each phase. Empty for no limit. || Je Phase. Leer für keine Grenze.
          voltage_v:
            name: Voltage || Spannung
            help: Between phase and neutral. || Zwischen Außen- und Neutralleiter.
          failsafe_limit_w:
            name: Failsafe limit || Failsafe-Grenze
            help: Applies when the external limit's sender is lost. || Gilt, wenn der Absender der externen Grenze ausfällt.
          failsafe_duration_s:
            name: Failsafe duration || Failsafe-Dauer
            help: How long the failsafe limit then holds. || Wie lange die Failsafe-Grenze dann gilt.
  wallbox:
    use: [asset_outcomes]
    entry_type: Wallbox || Wallbox
    initiate_flow:
      user: Add wallbox || Wallbox hinzufügen
      reconfigure: Change wallbox || Wallbox ändern
    step:
      user:
        use: [asset_start]
        title: Wallbox || Wallbox
      entities:
        use: [asset_entities]
        form:
          use: [asset_draw, asset_fault, asset_inverted]
          current_a:
            name: Charging current || Ladestrom
            help: The number that sets it. || Die Zahl, die ihn einstellt.
          on:
            name: Charging switch || Ladeschalter
            help: Allows charging. Without it, 0 A stops the car. || Gibt das Laden frei. Ohne ihn stoppt 0 A das Auto.
          plugged:
            name: Plugged in || Eingesteckt
            help: A binary sensor, or a status sensor with states such as A, B, C or free, connected, charging. || Ein Binärsensor oder ein Statussensor mit Zuständen wie A, B, C oder free, connected, charging.
          charging:
            name: Charging || Lädt
            help: A binary sensor, or the same status sensor. || Ein Binärsensor oder derselbe Statussensor.
      parameters:
        use: [asset_parameters]
        form:
          use: [asset_phases, asset_rank, stale_after]
          min_current_a:
            name: Lowest current || Niedrigster Strom
            help: A car gets this much or nothing. || Ein Auto erhält so viel oder nichts.
          max_current_a:
            name: Highest current || Höchster Strom
            help: What the box and its cable allow. || Was die Box und ihre Leitung erlauben.
          start_delay_s:
            name: Start delay || Startverzögerung
            help: Surplus must last this long before charging starts. || So lange muss der Überschuss anhalten, bevor das Laden beginnt.
          stop_delay_s:
            name: Stop delay || Stoppverzögerung
            help: Charging rides out a cloud for this long. || So lange überbrückt das Laden eine Wolke.
          stop_lag_s:
            name: Stop lag || Stoppverzug
            help: How long the car may go on drawing after a stop. || Wie lange das Auto nach einem Stopp noch ziehen darf.
          may_use_storage:
            name: May use storage || Darf Speicher nutzen
            help: Lets the battery and the fuel cell feed the car. || Erlaubt Batterie und Brennstoffzelle, das Auto zu speisen.
  flexible_load:
    use: [asset_outcomes]
    entry_type: Flexible load || Schaltbare Last
    initiate_flow:
      user: Add flexible load || Schaltbare Last hinzufügen
      reconfigure: Change flexible load || Schaltbare Last ändern
    step:
      user:
        use: [asset_start]
        title: Flexible load || Schaltbare Last
      entities:
        use: [asset_entities]
        form:
          use: [asset_run, asset_draw, asset_inverted]
      parameters:
        use: [asset_parameters]
        form:
          use: [asset_rated, asset_phases, asset_min_run, asset_min_rest, asset_rank, stale_after]
          only_on_surplus:
            name: Only on surplus || Nur bei Überschuss
            help: Turn off for a load that is always on, and is only shed when an island's battery runs low. || Ausschalten für eine Last, die immer an ist und nur abgeworfen wird, wenn die Batterie einer Insel knapp wird.
  heat_pump:
    use: [asset_outcomes]
    entry_type: Heat pump (SG Ready) || Wärmepumpe (SG Ready)
    initiate_flow:
      user: Add heat pump || Wärmepumpe hinzufügen
      reconfigure: Change heat pump || Wärmepumpe ändern
    step:
      user:
        use: [asset_start]
        title: Heat pump (SG Ready) || Wärmepumpe (SG Ready)
      entities:
        use: [asset_entities]
        form:
          use: [asset_draw, asset_inverted]
          block_contact:
            name: Contact 1 (block) || Kontakt 1 (Sperre)
            help: On alone, it blocks the heat pump. || Allein eingeschaltet sperrt er die Wärmepumpe.
          boost_contact:
            name: Contact 2 (boost) || Kontakt 2 (Anhebung)
            help: On alone, it recommends running; with contact 1, it orders it. || Allein eingeschaltet empfiehlt er den Betrieb; mit Kontakt 1 befiehlt er ihn.
      parameters:
        use: [asset_parameters]
        form:
          use: [asset_rated, asset_min_run, asset_rank, stale_after]
          threshold_pct:
            name: Boost from || Anhebung ab
            help: Surplus, as a share of the rated power, from which running is recommended. || Überschuss als Anteil der Nennleistung, ab dem der Betrieb empfohlen wird.

# The site: its flow, options, entities, actions and repair issues. Assets' flows: assets.yaml.
snippets:
  strategy_states:
    surplus: Surplus || Überschuss
    hysteresis: Hysteresis || Hysterese
    pvprog: PVprog || PVprog
    predictive: Predictive || Vorausschauend
  stale_after:
    stale_after_s:
      name: Stale after || Veraltet nach
      help: A measurement that has not been reported for this long counts as missing. Raise it for sensors that report seldom or only on change; 0 turns the check off. || Ein Messwert, der so lange nicht gemeldet wurde, gilt als fehlend. Erhöhe den Wert für Sensoren, die selten oder nur bei Änderung melden; 0 schaltet die Prüfung ab.
  override_asset:
    device_id:
      name: Asset || Betriebsmittel
      description: A stack, fuel cell, wallbox, flexible load or heat pump of the site. || Ein Stack, eine Brennstoffzelle, Wallbox, schaltbare Last oder Wärmepumpe der Anlage.
      required: true
      selector:
        device:
          filter:
            - {integration: h2_microgrid, model_id: stack}
            - {integration: h2_microgrid, model_id: fuel_cell}
            - {integration: h2_microgrid, model_id: wallbox}
            - {integration: h2_microgrid, model_id: flexible_load}
            - {integration: h2_microgrid, model_id: heat_pump}

config:
  step:
    user:
      title: What would you like to add? || Was möchtest du hinzufügen?
      description: Add your devices first, then the site that manages them. || Füge zuerst deine Geräte hinzu, dann die Anlage, die sie steuert.
      menu_options:
        device: A device || Ein Gerät
        site: The site || Die Anlage
        simulated_plant: Simulated plant || Simulierte Anlage
      menu_option_descriptions:
        device: An electrolyser, fuel cell, inverter, wallbox, meter or instrument. || Ein Elektrolyseur, eine Brennstoffzelle, ein Wechselrichter, eine Wallbox, ein Zähler oder Messgerät.
        site: The energy manager and the safety service. || Der Energiemanager und der Sicherheitsdienst.
        simulated_plant: Try everything with no hardware. || Alles ohne Hardware ausprobieren.
    site:
      title: The site || Die Anlage
      description: A new site only observes. It decides and explains, and switches nothing until you set its mode to automatic; the safety service acts in every mode. This is not a certified safety system. || Eine neue Anlage beobachtet nur. Sie entscheidet und erklärt, schaltet aber erst in der Betriebsart Automatik; der Sicherheitsdienst handelt in jeder Betriebsart. Dies ist kein zertifiziertes Sicherheitssystem.
      form:
        name:
          name: Name || Name
          help: The site's entity ids begin with it. || Die Entitäts-IDs der Anlage beginnen damit.
  create_entry:
    site: Next, add each battery, stack, fuel cell, tank and so on with the buttons on the integration's page. Map the gas alarm in the site's settings (the cogwheel). The dashboard is in the sidebar, under H2 Microgrid. || Füge als Nächstes mit den Schaltflächen auf der Seite der Integration jede Batterie, jeden Stack, Brennstoffzelle, Tank usw. hinzu. Ordne den Gasalarm in den Einstellungen der Anlage zu (Zahnrad). Das Dashboard steht in der Seitenleiste unter H2 Microgrid.
  abort:
    one_site: There is already a site, and there can be only one. If it belongs to the simulated plant, remove that first. || Es gibt bereits eine Anlage, und es kann nur eine geben. Gehört sie zur simulierten Anlage, entferne diese zuerst.

options:
  step:
    site:
      title: Site settings || Einstellungen der Anlage
      menu_options:
        general: Consumption meter || Verbrauchszähler
    general:
      title: Consumption meter || Verbrauchszähler
      description: Optional. Without it, consumption follows from PV, battery and grid power. || Optional. Ohne ihn ergibt sich der Verbrauch aus PV-, Batterie- und Netzleistung.
      form:
        use: [stale_after]
        load_w:
          name: Total consumption || Gesamtverbrauch
          help: Power of everything on the site, stacks and wallboxes included. Several sensors are added up. || Leistung aller Verbraucher der Anlage, samt Stacks und Wallboxen. Mehrere Sensoren werden addiert.
        load_inverted:
          name: Invert || Umkehren
          help: Turn on if consumption reads negative. || Einschalten, wenn der Verbrauch negativ angezeigt wird.

services:
  set_override:
    name: Override an asset || Betriebsmittel übersteuern
    description: Forces an asset on or off for a while. Limits and safety still apply. || Schaltet ein Betriebsmittel für eine Weile ein oder aus. Grenzen und Sicherheit gelten weiter.
    icon: mdi:hand-back-right
    fields:
      use: [override_asset]
      run:
        name: Run || Betreiben
        description: On to run it, off to keep it stopped. || Ein, um es zu betreiben; aus, um es anzuhalten.
        required: true
        selector: {boolean: {}}
      duration:
        name: Duration || Dauer
        description: Up to seven days. By default, the site's override duration. || Bis zu sieben Tage. Standard ist die Übersteuerungsdauer der Anlage.
        selector: {duration: {}}
      power_w:
        name: Power || Leistung
        description: For an asset that can modulate. By default, its full power. || Für ein regelbares Betriebsmittel. Standard ist die volle Leistung.
        selector: {number: {min: 0, max: 10000000, unit_of_measurement: W, mode: box}}
  clear_override:
    name: End an override || Übersteuerung beenden
    description: Gives an asset back to the strategy. || Gibt ein Betriebsmittel an die Strategie zurück.
    icon: mdi:hand-back-right-off
    fields:
      use: [override_asset]

exceptions:
  no_site:
    message: No site is running. || Es läuft keine Anlage.
  cycle_failed:
    message: "The control cycle failed: {cause} || Der Regelzyklus schlug fehl: {cause}"
  entity_unavailable:
    message: "{entity} is unavailable. || {entity} ist nicht verfügbar."
  wrong_unit:
    message: "{entity} has the unusable unit {unit}. || {entity} hat die unbrauchbare Einheit {unit}."
  not_overridable:
    message: That device is not a stack, fuel cell, wallbox, flexible load or heat pump of the site. || Dieses Gerät ist kein Stack, keine Brennstoffzelle, Wallbox, schaltbare Last oder Wärmepumpe der Anlage.
  override_needs_automatic:
    message: The site switches nothing unless its mode is automatic. Change the mode, or use the device's own switch. || Die Anlage schaltet nur in der Betriebsart Automatik. Ändere die Betriebsart oder nutze den Schalter des Geräts.
  fuel_cell_on_soc_too_high:
    message: The fuel cell must start ({low} %) below the charge at which it stops ({high} %). || Die Brennstoffzelle muss unter dem Ladestand starten ({low} %), bei dem sie stoppt ({high} %).
  stacks_off_soc_too_high:
    message: The stacks must stop ({low} %) below the charge at which they start ({high} %). || Die Stacks müssen unter dem Ladestand stoppen ({low} %), bei dem sie starten ({high} %).

issues:
  stores_critical:
    title: Battery and hydrogen are both nearly empty || Batterie und Wasserstoff sind fast leer
    description: The site will soon be unable to carry its load. Switch off what you can, or supply it from elsewhere. || Die Anlage kann ihre Last bald nicht mehr tragen. Schalte ab, was möglich ist, oder versorge sie anderweitig.
  sign_contradiction:
    title: The power readings contradict each other || Die Leistungswerte widersprechen sich
    description: Battery and grid show more surplus than PV generates. Usually one sensor has the opposite sign. Battery power must be positive on discharge, and grid power on import; change the asset and invert that input. || Batterie und Netz zeigen mehr Überschuss, als die PV erzeugt. Meist hat ein Sensor das umgekehrte Vorzeichen. Die Batterieleistung muss beim Entladen positiv sein, die Netzleistung beim Bezug; ändere das Betriebsmittel und kehre diesen Eingang um.
  input_wrong_unit:
    title: "{entity} has no usable unit || {entity} hat keine brauchbare Einheit"
    description: The site treats `{entity}` as missing rather than guess its unit. Give it a unit of measurement that fits its role. || Die Anlage behandelt `{entity}` als fehlend, statt die Einheit zu raten. Gib der Entität eine zu ihrer Rolle passende Maßeinheit.
  input_not_a_number:
    title: "{entity} is not a number || {entity} ist keine Zahl"
    description: The site treats `{entity}` as missing. Check its source, or map another entity. || Die Anlage behandelt `{entity}` als fehlend. Prüfe die Quelle oder ordne eine andere Entität zu.
  input_implausible:
    title: "{entity} has an impossible state || {entity} hat einen unmöglichen Zustand"
    description: The state of `{entity}` is out of range for its role, or a word that the site does not know. It is treated as missing. || Der Zustand von `{entity}` liegt außerhalb des Bereichs seiner Rolle oder ist ein unbekanntes Wort. Er wird als fehlend behandelt.
  input_stale:
    title: "{entity} is no longer reported || {entity} wird nicht mehr gemeldet"
    description: The site treats `{entity}` as missing. If it reports only on change, raise "Stale after" in its asset. || Die Anlage behandelt `{entity}` als fehlend. Meldet die Entität nur bei Änderung, erhöhe „Veraltet nach“ in ihrem Betriebsmittel.
  input_removed:
    title: "{entity} does not exist || {entity} existiert nicht"
    description: The site uses `{entity}`, which was removed or disabled. Enable it, or map another entity. || Die Anlage nutzt `{entity}`, das entfernt oder deaktiviert wurde. Aktiviere die Entität oder ordne eine andere zu.
  command_ignored:
    title: "{entity} does not follow its commands || {entity} folgt seinen Befehlen nicht"
    description: "The site has tried several times to set `{entity}`, and keeps trying. Cause: {cause} || Die Anlage hat mehrmals versucht, `{entity}` zu setzen, und versucht es weiter. Ursache: {cause}"

entity:
  select:
    site_mode:
      name: Mode || Betriebsart
      icon: {default: mdi:eye-outline, state: {off: mdi:power, automatic: mdi:auto-mode}}
      state:
        off: Off || Aus
        observe: Observe || Beobachten
        automatic: Automatic || Automatik
    site_strategy:
      name: Strategy || Strategie
      icon: mdi:strategy
      state: {use: [strategy_states]}
    site_override:
      name: Override || Übersteuerung
      icon: mdi:hand-back-right
      state:
        automatic: Automatic || Automatik
        on: On || Ein
        off: Off || Aus
    site_charge_mode:
      name: Charge mode || Lademodus
      icon: mdi:ev-station
      state:
        off: Off || Aus
        fixed: Fixed power || Feste Leistung
        solar: Solar || Solar
        minimum_plus_solar: Minimum plus solar || Minimum plus Solar
        fast: Fast || Schnell
        deadline: Energy by a time || Energie bis zu einer Zeit
  datetime:
    site_deadline:
      name: Ready by || Fertig bis
      icon: mdi:clock-end
  number:
    site_override_duration:
      name: Override duration || Übersteuerungsdauer
      icon: mdi:timer-sand
    site_battery_rank:
      name: Battery rank || Rang der Batterie
      icon: mdi:order-numeric-ascending
    site_stacks_rank:
      name: Stacks rank || Rang der Stacks
      icon: mdi:order-numeric-ascending
    site_fuel_cell_on_soc:
      name: "Hysteresis: fuel cell on at || Hysterese: Brennstoffzelle ein bei"
      icon: mdi:battery-20
    site_fuel_cell_off_soc:
      name: "Hysteresis: fuel cell off at || Hysterese: Brennstoffzelle aus bei"
      icon: mdi:battery-60
    site_stacks_on_soc:
      name: "Hysteresis: stacks on at || Hysterese: Stacks ein bei"
      icon: mdi:battery-80
    site_stacks_off_soc:
      name: "Hysteresis: stacks off at || Hysterese: Stacks aus bei"
      icon: mdi:battery-30
    site_fuel_cell_band_pct:
      name: Fuel cell band || Band der Brennstoffzelle
      icon: mdi:arrow-expand-vertical
    site_critical_soc:
      name: Critical charge || Kritischer Ladestand
      icon: mdi:battery-alert
    site_critical_hydrogen_pct:
      name: Critical hydrogen level || Kritischer Wasserstoffstand
      icon: mdi:gauge-empty
    site_outage_reserve_h:
      name: Outage reserve || Ausfallreserve
      icon: mdi:shield-home
    site_fixed_power:
      name: Fixed power || Feste Leistung
    site_minimum_current:
      name: Minimum current || Mindeststrom
    site_boost_surplus:
      name: Full current from surplus || Voller Strom ab Überschuss
    site_target_energy:
      name: Energy to charge || Zu ladende Energie
  binary_sensor:
    site_stores_critical:
      name: Stores critical || Speicher kritisch
    site_wanted:
      name: Wanted on || Soll laufen
      icon: {default: mdi:stop-circle-outline, state: {on: mdi:play-circle}}
  sensor:
    site_active_strategy:
      name: Active strategy || Aktive Strategie
      icon: mdi:strategy
      state: {use: [strategy_states]}
    site_surplus:
      name: Surplus || Überschuss
    site_base_load:
      name: Base load || Grundlast
    site_autonomy:
      name: Autonomy || Autonomie
      icon: mdi:timer-sand
    site_hydrogen_made:
      name: Hydrogen made || Wasserstoff erzeugt
      icon: mdi:tray-arrow-down
    site_hydrogen_used:
      name: Hydrogen used || Wasserstoff verbraucht
      icon: mdi:tray-arrow-up
    site_round_trip_efficiency:
      name: Round-trip efficiency || Gesamtwirkungsgrad
      icon: mdi:sync
    site_until:
      name: Held until || Gehalten bis
    site_target_power:
      name: Target power || Sollleistung
    site_starts:
      name: Starts in 24 hours || Starts in 24 Stunden
      icon: mdi:counter
    site_run_hours:
      name: Run hours || Betriebsstunden
    site_mass:
      name: Hydrogen || Wasserstoff
      icon: mdi:gas-cylinder
    site_level:
      name: Level || Füllstand
      icon: mdi:gauge
    site_session_energy:
      name: Session energy || Energie des Ladevorgangs
      state_attributes:
        estimated:
          name: Estimated || Geschätzt
    site_session_solar_share:
      name: Session solar share || Solaranteil des Ladevorgangs
      icon: mdi:solar-power-variant
    site_session_duration:
      name: Session duration || Dauer des Ladevorgangs
    site_reason:
      name: Reason || Grund
      icon: mdi:comment-question-outline
      state_attributes:
        missing_input:
          name: Missing input || Fehlender Eingang
      state:
        site_off: The site is off || Die Anlage ist aus
        idle: Nothing to do || Nichts zu tun
        starting_up: Waiting for readings || Wartet auf Messwerte
        surplus: Using surplus || Nutzt Überschuss
        no_surplus: Not enough surplus || Zu wenig Überschuss
        seeking_surplus: Looking for hidden surplus || Sucht verborgenen Überschuss
        battery_first: The battery comes first || Die Batterie geht vor
        battery_high: The battery is high || Die Batterie ist voll genug
        battery_low: The battery is low || Die Batterie ist knapp
        battery_suffices: The battery suffices || Die Batterie reicht
        covering_load: Covering the load || Deckt die Last
        tank_full: The tank is full || Der Tank ist voll
        tank_reserve: The tank is at its reserve || Der Tank ist auf Reserve
        outage_reserve: Keeping the outage reserve || Hält die Ausfallreserve
        fuel_cell_running: The fuel cell is running || Die Brennstoffzelle läuft
        stacks_running: Stacks are running || Stacks laufen
        waiting_for_valve: Waiting for a valve || Wartet auf ein Ventil
        waiting_for_compressor: Waiting for the compressor || Wartet auf den Verdichter
        minimum_run: Minimum run time || Mindestlaufzeit
        minimum_rest: Minimum rest time || Mindestpause
        start_budget: The day's starts are spent || Die Starts des Tages sind verbraucht
        start_delay: Start delay || Startverzögerung
        stop_delay: Stop delay || Stoppverzögerung
        manual: Manual override || Von Hand übersteuert
        plan: Following the plan || Folgt dem Plan
        input_missing: An input is missing || Ein Eingang fehlt
        device_fault: Device fault || Gerätestörung
        safety_stop: Stopped by a safety rule || Von einer Sicherheitsregel gestoppt
        emergency_stop: Emergency stop || Not-Halt
        no_car: No car || Kein Auto
        charge_mode: As the charge mode asks || Wie der Lademodus verlangt
        deadline: Charging to be ready in time || Lädt, um rechtzeitig fertig zu sein
        target_reached: Target reached || Ziel erreicht
        fuse_limit: Limited by the fuse || Durch die Sicherung begrenzt
        external_limit: Limited from outside || Von außen begrenzt
        import_limit: Limited by the grid connection || Durch den Netzanschluss begrenzt
        feed_in_limit: Feed-in limit || Einspeisegrenze
        negative_price: Negative price || Negativer Preis
        load_shed: Shed to spare the battery || Abgeworfen, um die Batterie zu schonen
        always_on: Always on || Immer an

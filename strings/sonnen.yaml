config:
  step:
    device:
      menu_options:
        sonnen: sonnenBatterie || sonnenBatterie
    sonnen:
      title: sonnenBatterie || sonnenBatterie
      description: "Use port 80, or 7979 for a comfort, eco 5 or eco 6. The battery has no watchdog: if Home Assistant fails during remote control, expect it to hold its last setpoint until Home Assistant is back and restores your own mode. || Nutze Port 80, oder 7979 bei einer comfort, eco 5 oder eco 6. Die Batterie hat keinen Watchdog: Fällt Home Assistant während der Fernsteuerung aus, hält sie voraussichtlich den letzten Sollwert, bis Home Assistant zurück ist und deine Betriebsart wiederherstellt."
      form:
        use: [network_fields]
        token:
          name: API token || API-Token
          help: From Software Integration on the battery's web page; switch the write API on there for remote control. Leave empty for port 7979. || Aus „Software-Integration“ auf der Webseite der Batterie; schalte dort für die Fernsteuerung die Schreib-API ein. Bei Port 7979 leer lassen.

entity:
  sensor:
    sonnen_soc:
      name: State of charge || Ladezustand
    sonnen_power:
      name: Power || Leistung
    sonnen_grid_power:
      name: Grid power || Netzleistung
    sonnen_pv_power:
      name: PV power || PV-Leistung
    sonnen_load_power:
      name: Load || Verbrauch
    sonnen_voltage:
      name: Voltage || Spannung
    sonnen_frequency:
      name: Frequency || Frequenz
    sonnen_backup_reserve:
      name: Backup reserve || Notstromreserve
      icon: mdi:battery-lock
    sonnen_mode:
      name: Operating mode || Betriebsart
      icon: mdi:home-battery
      state:
        manual: Manual || Manuell
        self_consumption: Self-consumption || Eigenverbrauch
        time_of_use: Time of use || Zeitabhängig
        module_extension: Module extension || Modulerweiterung
        optimising: Optimising || Optimierung
        trickle_charge: Trickle charge || Erhaltungsladung
    sonnen_control:
      name: Remote control state || Zustand der Fernsteuerung
      icon: mdi:remote
      state:
        off: Off || Aus
        taking_over: Taking over || Übernimmt
        following: Following the setpoint || Folgt dem Sollwert
        full: Automatic while full || Automatisch, solange voll
        handing_back: Handing back || Gibt zurück
  switch:
    sonnen_remote:
      name: Remote control || Fernsteuerung
      icon: mdi:remote
  number:
    sonnen_setpoint:
      name: Power setpoint || Leistungssollwert

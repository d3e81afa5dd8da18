snippets:
  sizing_price:
    selector:
      number: {min: -1000, max: 1000, step: any, mode: box, unit_of_measurement: EUR/kWh}

services:
  run_sizing:
    name: Compare strategies and sizes || Strategien und Größen vergleichen
    description: Replays the site's recorded PV and load with other strategies and sizes. Writes h2_microgrid/sizing.html in the configuration folder, and answers with a link to it. || Spielt PV und Last der Anlage aus der Aufzeichnung mit anderen Strategien und Größen nach. Schreibt h2_microgrid/sizing.html in den Konfigurationsordner und antwortet mit einem Link dorthin.
    icon: mdi:ruler-square
    fields:
      days:
        name: Days || Tage
        description: How far to look back. Seasonal storage needs a year. || Wie weit zurückgeblickt wird. Saisonale Speicherung braucht ein Jahr.
        default: 365
        selector:
          number: {min: 2, max: 731, mode: box}
      strategies:
        name: Strategies || Strategien
        description: Each is run with every combination of sizes, up to 100 runs in all. With the predictive one it is 20, as a year then takes minutes. || Jede läuft mit jeder Kombination der Größen, insgesamt bis zu 100 Läufe. Mit der vorausschauenden sind es 20, da ein Jahr dann Minuten dauert.
        default: [none, surplus]
        selector:
          select:
            multiple: true
            translation_key: sizing_strategy
            options: [none, hysteresis, surplus, pvprog, predictive]
      pv_kwp:
        name: PV sizes || PV-Größen
        description: In kWp, with commas between them and a point for decimals. Without any, the site's own. || In kWp, durch Kommas getrennt, Dezimalstellen mit Punkt. Ohne Angabe gilt die der Anlage.
        example: 5, 7.5, 10
        selector:
          text: {}
      battery_kwh:
        name: Battery sizes || Batteriegrößen
        description: In kWh, with commas between them and a point for decimals. 0 leaves the battery out. || In kWh, durch Kommas getrennt, Dezimalstellen mit Punkt. 0 lässt die Batterie weg.
        example: 10, 20
        selector:
          text: {}
      tank_kg:
        name: Tank sizes || Tankgrößen
        description: In kg, with commas between them and a point for decimals. 0 leaves hydrogen out. || In kg, durch Kommas getrennt, Dezimalstellen mit Punkt. 0 lässt Wasserstoff weg.
        example: 0, 12.5, 50
        selector:
          text: {}
      import_price:
        use: [sizing_price]
        name: Import price || Bezugspreis
        description: What a kWh from the grid costs. || Was eine kWh aus dem Netz kostet.
        default: 0.29
      export_price:
        use: [sizing_price]
        name: Export price || Einspeisevergütung
        description: What a kWh fed into the grid earns. || Was eine eingespeiste kWh einbringt.
        default: 0.09

selector:
  sizing_strategy:
    options:
      none: Battery only || Nur Batterie
      hysteresis: Hysteresis || Hysterese
      surplus: Surplus || Überschuss
      pvprog: PVprog || PVprog
      predictive: Predictive || Vorausschauend

exceptions:
  sizing_needs_recorder:
    message: Sizing needs the recorder, which is not running. || Die Auslegung braucht den Recorder, der nicht läuft.
  sizing_needs_pv:
    message: Sizing needs a PV asset on the site. || Die Auslegung braucht eine PV-Komponente in der Anlage.
  sizing_needs_load:
    message: Sizing needs the load. Choose a consumption sensor in the site's options. || Die Auslegung braucht die Last. Wähle in den Optionen der Anlage einen Verbrauchssensor.
  sizing_needs_power:
    message: Sizing needs a power sensor for {asset}, to work out the load. || Die Auslegung braucht einen Leistungssensor für {asset}, um die Last zu bestimmen.
  sizing_needs_statistics:
    message: '{entity} has no long-term statistics of power. It needs the state class "measurement" and a unit such as W. || {entity} hat keine Langzeitstatistik der Leistung. Nötig sind die Zustandsklasse „measurement“ und eine Einheit wie W.'
  sizing_needs_history:
    message: Sizing needs two whole days, with at most a quarter of the hours missing. There are {hours} complete hours; {entity} has the fewest. || Die Auslegung braucht zwei ganze Tage, in denen höchstens ein Viertel der Stunden fehlt. Es gibt {hours} vollständige Stunden; {entity} hat die wenigsten.
  sizing_unsuitable:
    message: "This cannot be run: {cause} || Das lässt sich nicht rechnen: {cause}"
  sizing_not_saved:
    message: "The report could not be saved: {cause} || Der Bericht ließ sich nicht speichern: {cause}"
  sizing_busy:
    message: A comparison is already running. || Es läuft bereits ein Vergleich.

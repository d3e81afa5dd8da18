options:
  step:
    site:
      menu_options:
        forecast: Forecasts and PVprog || Prognosen und PVprog
    forecast:
      title: Forecasts and PVprog || Prognosen und PVprog
      description: The site forecasts PV and consumption from its own history, with no internet. Other sources are weighed by how right they have been. || Die Anlage sagt PV und Verbrauch aus ihrem eigenen Verlauf voraus, ohne Internet. Andere Quellen werden danach gewichtet, wie gut sie bisher lagen.
      form:
        solar_forecasts:
          name: Solar forecasts || Solarprognosen
          help: Other integrations' forecasts for this site; they are listed once you have set one up, such as Forecast.Solar. Entries of one integration are added up, so choose one for each array. At first, those of the energy dashboard are filled in. || Prognosen anderer Integrationen für diese Anlage; sie erscheinen, sobald eine eingerichtet ist, etwa Forecast.Solar. Einträge einer Integration werden addiert; wähle also einen je Modulfeld. Anfangs sind die des Energie-Dashboards eingetragen.
        use_receiver:
          name: Use the weather receiver || Wetterempfänger nutzen
          help: If there is an HKW receiver, its irradiance serves as a source. || Gibt es einen HKW-Empfänger, dient seine Globalstrahlung als Quelle.
        peak_shaving_w:
          name: Shave load peaks to || Lastspitzen kappen auf
          help: With the PVprog strategy, the battery saves its charge to keep import below this. Leave it empty for the highest self-sufficiency. || Mit der Strategie PVprog spart die Batterie ihre Ladung, um den Netzbezug darunter zu halten. Für die höchste Autarkie leer lassen.

services:
  get_forecast:
    name: Get forecast || Prognose abrufen
    description: Returns the site's forecast of PV and base load, in quarter hours. || Liefert die Prognose der Anlage für PV und Grundlast, in Viertelstunden.
    icon: mdi:chart-timeline-variant
    fields:
      hours:
        name: Hours || Stunden
        description: How far to look ahead. || Wie weit die Prognose reichen soll.
        default: 24
        selector:
          number: {min: 1, max: 48, unit_of_measurement: h, mode: box}

exceptions:
  no_forecast:
    message: There is no forecast yet. The site needs about a day of PV and consumption readings. || Es gibt noch keine Prognose. Die Anlage braucht etwa einen Tag mit PV- und Verbrauchswerten.

entity:
  sensor:
    site_forecast_basis:
      name: Forecast basis || Grundlage der Prognose
      icon: mdi:crystal-ball
      state:
        none: No forecast || Keine Prognose
        history: Own history || Eigener Verlauf
        sources: Other sources || Andere Quellen
        both: History and other sources || Verlauf und andere Quellen
      state_attributes:
        sources:
          name: Sources || Quellen
    site_pv_forecast_rest_of_today:
      name: PV forecast, rest of today || PV-Prognose, Rest des Tages
    site_pv_forecast_tomorrow:
      name: PV forecast, tomorrow || PV-Prognose, morgen
    site_load_forecast_24h:
      name: Load forecast, next 24 hours || Lastprognose, nächste 24 Stunden
    site_dynamic_feed_in_limit:
      name: Dynamic feed-in limit || Dynamische Einspeisegrenze
    site_forecast_error_history:
      name: PV forecast error, own history || PV-Prognosefehler, eigener Verlauf
    site_forecast_error_receiver:
      name: PV forecast error, weather receiver || PV-Prognosefehler, Wetterempfänger
    site_forecast_error:
      name: "PV forecast error, {source} || PV-Prognosefehler, {source}"

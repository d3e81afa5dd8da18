snippets:
  hkw_form:
    title: HKW WS-K forecast receiver || HKW WS-K Prognoseempfänger
    description: Receives weather forecasts by long wave, with no internet. It switches nothing, and goes on receiving if Home Assistant stops. || Empfängt Wetterprognosen über Langwelle, ohne Internet. Er schaltet nichts und empfängt weiter, wenn Home Assistant ausfällt.
  hkw_device:
    device_id:
      name: Receiver || Empfänger
      description: Needed only if there are several. || Nur nötig, wenn es mehrere gibt.
      selector:
        device:
          filter:
            - integration: h2_microgrid
              model: WS-K RTU485

config:
  step:
    device:
      menu_options:
        hkw: HKW WS-K forecast receiver || HKW WS-K Prognoseempfänger
    hkw:
      title: HKW WS-K forecast receiver || HKW WS-K Prognoseempfänger
      description: How is it connected? || Wie ist er angeschlossen?
      menu_options:
        hkw_serial: RS-485 adapter on this computer || RS-485-Adapter an diesem Rechner
        hkw_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        hkw_tcp: Modbus TCP gateway || Modbus-TCP-Gateway
    hkw_serial:
      use: [hkw_form]
      form:
        use: [modbus_serial_fields]
    hkw_rtu_tcp:
      use: [hkw_form]
      form:
        use: [modbus_network_fields]
    hkw_tcp:
      use: [hkw_form]
      form:
        use: [modbus_network_fields]

options:
  step:
    hkw:
      title: HKW WS-K forecast receiver || HKW WS-K Prognoseempfänger
      form:
        use: [poll_field]
        correct_temperature:
          name: Correct the temperature || Temperatur korrigieren
          help: Shifts forecast temperatures by their mean difference from the local sensor over three days. Turn it off unless the sensor hangs outdoors in the shade. || Verschiebt vorhergesagte Temperaturen um ihre mittlere Abweichung vom örtlichen Fühler über drei Tage. Schalte es aus, wenn der Fühler nicht draußen im Schatten hängt.
        days_in_utc:
          name: Days begin at midnight UTC || Tage beginnen um Mitternacht UTC
          help: It is not documented whether the receiver counts in local time. Turn this on if its forecasts run one or two hours early. || Ob der Empfänger in Ortszeit zählt, ist nicht dokumentiert. Schalte dies ein, wenn seine Prognosen ein oder zwei Stunden zu früh liegen.

selector:
  weather_quantity:
    options:
      temperature: Temperature || Temperatur
      temperature_max: Highest temperature || Höchsttemperatur
      temperature_min: Lowest temperature || Tiefsttemperatur
      irradiance: Irradiance || Globalstrahlung
      sunshine: Sunshine || Sonnenscheindauer
      weather_type: Type of weather || Wetterlage
      precipitation: Precipitation || Niederschlag
      precipitation_probability: Chance of precipitation || Niederschlagswahrscheinlichkeit
      wind_force: Wind force || Windstärke
      wind_direction: Wind direction || Windrichtung
      pressure: Air pressure || Luftdruck
      ground_fog: Ground fog || Bodennebel
      freezing_rain: Freezing rain || Gefrierender Regen
      ground_frost: Ground frost || Bodenfrost
      gusts: Gusts || Böen
      heavy_precipitation: Heavy precipitation || Starkniederschlag
      heat: Heat || Hitze
      cold: Cold || Kälte

services:
  get_weather_series:
    name: Get weather series || Wetterreihe abrufen
    description: Returns one quantity of a receiver's forecast, in steps from 5 minutes to 6 hours. || Liefert eine Größe aus der Prognose eines Empfängers, in Schritten von 5 Minuten bis 6 Stunden.
    icon: mdi:chart-bell-curve
    fields:
      use: [hkw_device]
      quantity:
        name: Quantity || Größe
        description: What to return. || Was geliefert werden soll.
        required: true
        example: irradiance
        selector:
          select:
            translation_key: weather_quantity
            options: [temperature, temperature_max, temperature_min, irradiance, sunshine, weather_type, precipitation, precipitation_probability, wind_force, wind_direction, pressure, ground_fog, freezing_rain, ground_frost, gusts, heavy_precipitation, heat, cold]
      step_minutes:
        name: Step || Schrittweite
        description: In minutes. || In Minuten.
        default: "60"
        selector:
          select:
            options: ["5", "15", "30", "60", "360"]
      as_of:
        name: As of || Stand
        description: Returns the forecast that was the newest at this time, up to 14 days ago. || Liefert die Prognose, die zu dieser Zeit die neueste war, bis zu 14 Tage zurück.
        selector:
          datetime: {}
  set_weather_city:
    name: Set weather city || Wetterort einstellen
    description: Changes the city whose forecast a receiver keeps. It then has no forecast for up to three days. || Ändert den Ort, dessen Prognose ein Empfänger speichert. Danach hat er bis zu drei Tage lang keine Prognose.
    icon: mdi:map-marker-radius
    fields:
      use: [hkw_device]
      city:
        name: City || Ort
        description: Its number in the maker's city list, such as 254 for Berlin, 34 for Vienna or 843 for Zurich. || Seine Nummer in der Städteliste des Herstellers, etwa 254 für Berlin, 34 für Wien oder 843 für Zürich.
        required: true
        example: 353
        selector:
          number: {min: 0, max: 1022, mode: box}
      confirm:
        name: Confirm || Bestätigen
        description: I accept being without a forecast for up to three days. || Ich nehme in Kauf, bis zu drei Tage ohne Prognose zu sein.
        required: true
        default: false
        selector:
          boolean: {}

exceptions:
  no_weather_forecast:
    message: "{device} has no forecast for that time. After a change of city, the first takes up to three days. || {device} hat für diese Zeit keine Prognose. Nach einem Ortswechsel dauert die erste bis zu drei Tage."
  confirm_weather_city:
    message: A change to city {city} leaves the receiver without a forecast for up to three days. Turn on "Confirm" to go ahead. || Nach dem Wechsel zu Ort {city} hat der Empfänger bis zu drei Tage keine Prognose. Schalte „Bestätigen“ ein, um fortzufahren.

entity:
  sensor:
    hkw_local_temperature:
      name: Local temperature || Örtliche Temperatur
    hkw_temperature:
      name: Forecast temperature || Vorhergesagte Temperatur
    hkw_temperature_max:
      name: Highest temperature in 6 hours || Höchsttemperatur in 6 Stunden
    hkw_temperature_min:
      name: Lowest temperature in 6 hours || Tiefsttemperatur in 6 Stunden
    hkw_irradiance:
      name: Mean irradiance in 6 hours || Mittlere Globalstrahlung in 6 Stunden
    hkw_sunshine:
      name: Sunshine in 6 hours || Sonnenschein in 6 Stunden
      icon: mdi:sun-clock
    hkw_precipitation:
      name: Precipitation in 6 hours || Niederschlag in 6 Stunden
    hkw_precipitation_probability:
      name: Chance of precipitation || Niederschlagswahrscheinlichkeit
      icon: mdi:umbrella
    hkw_wind_force:
      name: Wind || Wind
    hkw_wind_direction:
      name: Wind direction || Windrichtung
    hkw_pressure:
      name: Air pressure || Luftdruck
    hkw_weather_type:
      name: Type of weather || Wetterlage
      icon: mdi:weather-partly-cloudy
      state:
        clear: Clear || Klar
        lightly_clouded: Lightly clouded || Leicht bewölkt
        mostly_cloudy: Mostly cloudy || Überwiegend bewölkt
        overcast: Overcast || Bedeckt
        heat_thunderstorm: Heat thunderstorm || Wärmegewitter
        heavy_rain: Heavy rain || Starker Regen
        snow: Snow || Schneefall
        fog: Fog || Nebel
        sleet: Sleet || Schneeregen
        rain_shower: Rain shower || Regenschauer
        light_rain: Light rain || Leichter Regen
        snow_shower: Snow shower || Schneeschauer
        frontal_thunderstorm: Frontal thunderstorm || Frontgewitter
        high_fog: High fog || Hochnebel
        sleet_shower: Sleet shower || Schneeregenschauer
    hkw_gusts:
      name: Gust warning || Böenwarnung
      icon: mdi:weather-windy
      state:
        none: None || Keine
        from_45_km_h: From 45 km/h || Ab 45 km/h
        from_72_km_h: From 72 km/h || Ab 72 km/h
        from_99_km_h: From 99 km/h || Ab 99 km/h
    hkw_heavy_precipitation:
      name: Heavy precipitation warning || Starkniederschlagswarnung
      icon: mdi:weather-pouring
      state:
        none: None || Keine
        from_10_mm: From 10 mm || Ab 10 mm
        from_50_mm: From 50 mm || Ab 50 mm
    hkw_heat:
      name: Heat warning || Hitzewarnung
      icon: mdi:sun-thermometer
      state:
        none: None || Keine
        from_27_c: From 27 °C || Ab 27 °C
        from_32_c: From 32 °C || Ab 32 °C
        from_41_c: From 41 °C || Ab 41 °C
        from_54_c: From 54 °C || Ab 54 °C
    hkw_cold:
      name: Cold warning || Kältewarnung
      icon: mdi:snowflake-thermometer
      state:
        none: None || Keine
        below_minus_15_c: Below -15 °C || Unter -15 °C
        below_minus_20_c: Below -20 °C || Unter -20 °C
        below_minus_25_c: Below -25 °C || Unter -25 °C
        below_minus_30_c: Below -30 °C || Unter -30 °C
    hkw_reception:
      name: Reception (0 to 9) || Empfang (0 bis 9)
      icon: mdi:antenna
    hkw_city:
      name: City number || Ortsnummer
      icon: mdi:map-marker-radius
    hkw_received:
      name: Forecast received || Prognose empfangen
    hkw_clock:
      name: Radio clock || Funkuhr
    hkw_clock_offset:
      name: Radio clock ahead by || Vorlauf der Funkuhr
    hkw_temperature_bias:
      name: Temperature bias || Temperaturabweichung
    hkw_temperature_error_today:
      name: Temperature error, same day || Temperaturfehler, selber Tag
    hkw_temperature_error_ahead:
      name: Temperature error, following days || Temperaturfehler, Folgetage
  binary_sensor:
    hkw_ground_fog:
      name: Ground fog likely || Bodennebel wahrscheinlich
      icon: mdi:weather-fog
    hkw_freezing_rain:
      name: Freezing rain likely || Gefrierender Regen wahrscheinlich
      icon: mdi:weather-hail
    hkw_ground_frost:
      name: Ground frost likely || Bodenfrost wahrscheinlich
      icon: mdi:snowflake-alert
    hkw_problem:
      name: Signal or sensor || Signal oder Fühler
  select:
    hkw_transmitter:
      name: Transmitter || Sender
      icon: mdi:radio-tower
      state:
        dcf49: DCF49 Mainflingen || DCF49 Mainflingen
        hga22: HGA22 Lakihegy || HGA22 Lakihegy
        dcf39: DCF39 Burg || DCF39 Burg

blueprint:
  name: "H2 Microgrid: raise the reserve before a storm"
  description: >-
    Raises the outage reserve while a storm is forecast, and lowers it afterwards. Without a
    forecast it is not lowered, and another value that you set by hand is never lowered.
  domain: automation
  input:
    weather:
      name: Weather
      selector:
        entity:
          filter: {domain: weather}
    reserve:
      name: Outage reserve
      description: The site's number "Outage reserve".
      selector:
        entity:
          filter: {domain: number, integration: h2_microgrid}
    storm_hours:
      name: Reserve in a storm
      default: 48
      selector:
        number: {min: 1, max: 720, unit_of_measurement: "h", mode: box}
    usual_hours:
      name: Reserve at other times
      default: 0
      selector:
        number: {min: 0, max: 720, unit_of_measurement: "h", mode: box}
    ahead_hours:
      name: Look ahead
      default: 36
      selector:
        number: {min: 1, max: 120, unit_of_measurement: "h", mode: box}
    wind_km_h:
      name: Storm from
      description: Wind or gusts. A gale, 8 Beaufort, begins at 62 km/h.
      default: 62
      selector:
        number: {min: 20, max: 200, unit_of_measurement: "km/h", mode: box}
    storms:
      name: Weather that counts as a storm
      default: [lightning, lightning-rainy, hail, exceptional]
      selector:
        select:
          multiple: true
          options:
            - {value: lightning, label: Lightning}
            - {value: lightning-rainy, label: Thunderstorm}
            - {value: hail, label: Hail}
            - {value: pouring, label: Pouring rain}
            - {value: snowy, label: Snow}
            - {value: exceptional, label: Exceptional}

variables:
  weather: !input weather
  reserve: !input reserve
  storm_hours: !input storm_hours
  usual_hours: !input usual_hours
  ahead_hours: !input ahead_hours
  wind_km_h: !input wind_km_h
  storms: !input storms
triggers:
  - trigger: time_pattern
    minutes: /30
  - trigger: homeassistant
    event: start
conditions:
  - "{{ has_value(weather) and has_value(reserve) }}"
actions:
  - variables:
      features: "{{ state_attr(weather, 'supported_features') | int(0) }}"
      slot_hours: "{{ 1 if features | bitwise_and(2) else 12 if features | bitwise_and(4) else 24 }}"
  - action: weather.get_forecasts
    target:
      entity_id: !input weather
    data:
      type: "{{ {1: 'hourly', 12: 'twice_daily', 24: 'daily'}[slot_hours] }}"
    response_variable: answer
  - variables:
      outlook: >-
        {%- set unit = state_attr(weather, 'wind_speed_unit') -%}
        {%- set factors = {'m/s': 3.6, 'mph': 1.609, 'kn': 1.852, 'ft/s': 1.097} -%}
        {%- set found = namespace(outlook='storm' if states(weather) in storms else 'unknown') -%}
        {%- for slot in answer[weather].forecast if found.outlook != 'storm' -%}
          {%- set hours = (as_timestamp(slot.datetime) - as_timestamp(now())) / 3600 -%}
          {%- if -slot_hours < hours <= ahead_hours -%}
            {%- set wind = [slot.get('wind_speed') or 0, slot.get('wind_gust_speed') or 0] | max -%}
            {%- set km_h = 3.01 * wind ** 1.5 if unit == 'Beaufort' else wind * factors.get(unit, 1) -%}
            {%- set stormy = km_h >= wind_km_h or slot.get('condition') in storms -%}
            {%- set found.outlook = 'storm' if stormy else 'calm' -%}
          {%- endif -%}
        {%- endfor -%}
        {{ found.outlook }}
  - choose:
      - conditions: "{{ outlook == 'storm' and states(reserve) | float < storm_hours }}"
        sequence:
          - action: number.set_value
            target:
              entity_id: !input reserve
            data:
              value: !input storm_hours
      - conditions: "{{ outlook == 'calm' and usual_hours < states(reserve) | float == storm_hours }}"
        sequence:
          - action: number.set_value
            target:
              entity_id: !input reserve
            data:
              value: !input usual_hours

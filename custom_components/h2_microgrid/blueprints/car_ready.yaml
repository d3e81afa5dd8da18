blueprint:
  name: "H2 Microgrid: car ready by departure"
  description: >-
    Keeps the wallbox's deadline at your next departure, so that the car charges on solar power
    first and has its energy in time. What you change by hand holds until that deadline has
    passed, and a wallbox that you have turned off stays off. "Run actions" applies new settings
    at once.
  domain: automation
  input:
    wallbox:
      name: Wallbox
      selector:
        device:
          filter: {integration: h2_microgrid, model_id: wallbox}
    departure:
      name: Departure
      default: "07:00:00"
      selector:
        time: {}
    weekdays:
      name: Days
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          options:
            - {value: mon, label: Monday}
            - {value: tue, label: Tuesday}
            - {value: wed, label: Wednesday}
            - {value: thu, label: Thursday}
            - {value: fri, label: Friday}
            - {value: sat, label: Saturday}
            - {value: sun, label: Sunday}
    energy_kwh:
      name: Energy
      description: Counted from plugging in.
      default: 15
      selector:
        number: {min: 1, max: 200, unit_of_measurement: "kWh", mode: box}

variables:
  wallbox: !input wallbox
  departure: !input departure
  weekdays: !input weekdays
  entities: "{{ device_entities(wallbox) }}"
  deadline: "{{ entities | select('match', 'datetime') | first }}"
  next_departure: >-
    {%- set names = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] -%}
    {%- for days in range(8) -%}
      {%- set moment = today_at(departure) + timedelta(days=days) -%}
      {%- if moment > now() and names[moment.weekday()] in weekdays -%}
        {{ moment.isoformat() }}
        {%- break -%}
      {%- endif -%}
    {%- endfor -%}
triggers:
  - trigger: time_pattern
    minutes: /5
conditions:
  - "{{ next_departure != '' and not is_state(deadline, 'unavailable') }}"
  - "{{ as_timestamp(states(deadline), 0) <= as_timestamp(now()) }}"
actions:
  - variables:
      mode: >-
        {% for entity in entities if 'fast' in (state_attr(entity, 'options') or []) %}
        {{ entity }}
        {% endfor %}
  - action: number.set_value
    target:
      entity_id: >-
        {{ entities | select('match', 'number')
        | select('is_state_attr', 'device_class', 'energy') | first }}
    data:
      value: !input energy_kwh
  - if: "{{ not is_state(mode, 'off') }}"
    then:
      - action: select.select_option
        target:
          entity_id: "{{ mode }}"
        data:
          option: deadline
  - action: datetime.set_value
    target:
      entity_id: "{{ deadline }}"
    data:
      datetime: "{{ next_departure }}"

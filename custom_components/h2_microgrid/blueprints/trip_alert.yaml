blueprint:
  name: "H2 Microgrid: alert on a trip"
  description: >-
    Tells you when a safety rule trips, and when Home Assistant starts with one still in force.
  domain: automation
  input:
    severities:
      name: Alert on
      default: [emergency, stop_asset]
      selector:
        select:
          multiple: true
          options:
            - {value: emergency, label: Emergency stops}
            - {value: stop_asset, label: Stops of single assets}
            - {value: warn, label: Warnings}
    notify:
      name: Also notify
      description: Phones and other notifiers. A notification in Home Assistant appears in any case.
      default: []
      selector:
        entity:
          multiple: true
          filter: {domain: notify}
    actions:
      name: Further actions
      description: They can use the variables `title` and `message`.
      default: []
      selector:
        action: {}

mode: parallel
max: 50
triggers:
  - trigger: h2_microgrid.tripped
    options:
      severity: !input severities
  # A rule can trip while Home Assistant starts, before any automation listens.
  - trigger: homeassistant
    event: start
conditions:
  - or:
      - "{{ trigger.trip is defined }}"
      - condition: h2_microgrid.is_tripped
        options:
          severity: !input severities
actions:
  - variables:
      titles: {emergency: Emergency stop, stop_asset: Safety stop, warn: Safety warning}
  - if: "{{ trigger.trip is defined }}"
    then:
      - variables:
          title: "{{ titles[trigger.trip.severity] }}"
          message: >-
            {%- set trip = trigger.trip -%}
            {%- set details = [trip.source or trip.entity_id, trip.note] | select | join(', ') -%}
            {{ trip.name }}{{ ' (' ~ details ~ ')' if details }}.
            {{- ' Stopped: ' ~ trip.assets | sort | join(', ') ~ '.' if trip.assets }}
    else:
      - action: h2_microgrid.get_safety
        response_variable: safety
      - variables:
          title: "{{ titles.get(safety.state, 'Safety') }}"
          message: >-
            {%- set causes = safety.trips + safety.rules -%}
            In force since Home Assistant started:
            {{ causes | selectattr('cause', 'eq', safety.cause) | map(attribute='name') | first
            | default('nothing any more') }}.
  - action: persistent_notification.create
    data:
      notification_id: "{{ this.entity_id }} {{ message }}"
      title: "{{ title }}"
      message: "{{ message }}"
  # One notifier that fails must not silence the others.
  - repeat:
      for_each: !input notify
      sequence:
        - action: notify.send_message
          continue_on_error: true
          target:
            entity_id: "{{ repeat.item }}"
          data:
            title: "{{ title }}"
            message: "{{ message }}"
  - sequence: !input actions

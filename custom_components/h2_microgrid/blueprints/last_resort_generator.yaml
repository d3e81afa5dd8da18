blueprint:
  name: "H2 Microgrid: start a generator as the last resort"
  description: >-
    Runs a generator when the battery is nearly empty although the fuel cell has had its turn.
    An engine can ignite hydrogen, so it never starts during an emergency stop or while the site
    is not running, and an emergency stop turns it off. It also turns off a generator that you
    started by hand. This does not replace a wired interlock.
  domain: automation
  input:
    generator:
      name: Generator
      description: On makes it run.
      selector:
        entity:
          filter: {domain: [switch, input_boolean]}
    soc:
      name: Battery's state of charge
      selector:
        entity:
          filter: {domain: sensor}
    start_below:
      name: Start below
      description: Set this below where the fuel cell starts, and above where the battery cuts off.
      default: 15
      selector:
        number: {min: 1, max: 49, unit_of_measurement: "%", mode: box}
    stop_above:
      name: Stop above
      default: 50
      selector:
        number: {min: 50, max: 99, unit_of_measurement: "%", mode: box}
    shortest_minutes:
      name: Shortest run and rest
      default: 15
      selector:
        number: {min: 0, max: 240, unit_of_measurement: "min", mode: box}
    longest_hours:
      name: Longest run
      description: This also ends a run during which the state of charge was lost.
      default: 8
      selector:
        number: {min: 1, max: 72, unit_of_measurement: "h", mode: box}
    grid:
      name: Grid is present
      description: While one of these is on, the generator is not needed. Leave it empty on an island.
      default: []
      selector:
        entity:
          multiple: true
          filter: {domain: [binary_sensor, input_boolean]}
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

# So that an emergency stop cuts into whatever is under way.
mode: restart
variables:
  generator: !input generator
  soc: !input soc
  stop_above: !input stop_above
  shortest_minutes: !input shortest_minutes
  longest_hours: !input longest_hours
  grid: !input grid
  minutes: >-
    {{ (now() - states[generator].last_changed).total_seconds() / 60
    if has_value(generator) else 0 }}
triggers:
  - trigger: h2_microgrid.tripped
    options:
      severity: emergency
  - trigger: numeric_state
    entity_id: !input soc
    below: !input start_below
  - trigger: time_pattern
    minutes: /5
actions:
  - if:
      - or:
          - condition: h2_microgrid.is_tripped
            options:
              severity: emergency
          - >-
            {{ minutes >= 60 * longest_hours or (minutes >= shortest_minutes
            and (states(soc) | float(0) > stop_above or grid | select('is_state', 'on') | list != [])) }}
      - "{{ not is_state(generator, 'off') }}"
    then:
      - action: homeassistant.turn_off
        target:
          entity_id: !input generator
      - stop: The generator has been turned off.
  - &needed
    and:
      - "{{ is_state(generator, 'off') and minutes >= shortest_minutes }}"
      - "{{ grid | select('is_state', 'on') | list == [] }}"
      - condition: numeric_state
        entity_id: !input soc
        below: !input start_below
      # A fuel cell that a rule has stopped is just when the generator is needed.
      - condition: h2_microgrid.is_safe
        options:
          tolerate: stop_asset
  # Batteries report 0 % for a moment as they restart.
  - delay: {minutes: 1}
  - *needed
  - action: homeassistant.turn_on
    target:
      entity_id: !input generator
  - variables:
      title: The generator was told to start
      message: "The battery is at {{ states(soc) }} %."
  - action: persistent_notification.create
    data:
      notification_id: "{{ this.entity_id }}"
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

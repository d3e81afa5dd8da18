# Built by scripts/strings.
set_override:
  fields:
    device_id:
      selector:
        device:
          filter: &id001
          - integration: h2_microgrid
            model_id: stack
          - integration: h2_microgrid
            model_id: fuel_cell
          - integration: h2_microgrid
            model_id: wallbox
          - integration: h2_microgrid
            model_id: flexible_load
          - integration: h2_microgrid
            model_id: heat_pump
      required: true
    run:
      selector:
        boolean: {}
      required: true
    duration:
      selector:
        duration: {}
    power_w:
      selector:
        number:
          min: 0
          max: 10000000
          unit_of_measurement: W
          mode: box
clear_override:
  fields:
    device_id:
      selector:
        device:
          filter: *id001
      required: true

# Built by scripts/strings.
check_capture:
  fields:
    device_id:
      selector:
        device:
          integration: h2_microgrid
          multiple: true
    values:
      selector:
        text:
          multiple: true
      example: turbine.grid_current, cooler.fan_speed
    rate_hz:
      selector:
        number:
          min: 0.01
          max: 2000
          step: any
          mode: box
          unit_of_measurement: Hz
      default: 10
start_capture:
  fields:
    device_id:
      selector:
        device:
          integration: h2_microgrid
          multiple: true
    values:
      selector:
        text:
          multiple: true
      example: turbine.grid_current, cooler.fan_speed
    rate_hz:
      selector:
        number:
          min: 0.01
          max: 2000
          step: any
          mode: box
          unit_of_measurement: Hz
      default: 10
    samples:
      selector:
        number:
          min: 1
          max: 1000000000000
          mode: box
    duration_s:
      selector:
        number:
          min: 0.001
          max: 1000000000
          step: any
          mode: box
          unit_of_measurement: s
    name:
      selector:
        text: {}
    dialect:
      selector:
        select:
          translation_key: capture_dialect
          options:
          - plain
          - spreadsheet
      default: plain
    max_mb:
      selector:
        number:
          min: 0.001
          max: 1000000
          step: any
          mode: box
          unit_of_measurement: MB
      default: 1000
    force:
      selector:
        boolean: {}
      default: false
    gate_entity:
      selector:
        entity:
          domain:
          - binary_sensor
          - input_boolean
          - schedule
          - switch
    trigger_entity:
      selector:
        entity: {}
    clock_entity:
      selector:
        entity: {}
    mqtt_topic:
      selector:
        text: {}
      example: lab/capture
    number_entity:
      selector:
        entity:
          domain:
          - number
          - input_number
    number_value:
      selector:
        text: {}
      example: turbine.grid_current
stop_capture: null
export_history:
  fields:
    entity_id:
      selector:
        entity:
          multiple: true
      required: true
    start:
      selector:
        datetime: {}
      required: true
    end:
      selector:
        datetime: {}
    dialect:
      selector:
        select:
          translation_key: data_dialect
          options:
          - plain
          - spreadsheet
      default: plain
    interval:
      selector:
        number:
          min: 1
          max: 2678400
          mode: box
          unit_of_measurement: s
    statistics:
      selector:
        boolean: {}
      default: false
list_files:
  fields:
    folder:
      selector:
        text: {}
      example: log
    limit:
      selector:
        number:
          min: 1
          max: 1000
          mode: box
      default: 200
get_forecast:
  fields:
    hours:
      selector:
        number:
          min: 1
          max: 48
          unit_of_measurement: h
          mode: box
      default: 24
get_weather_series:
  fields:
    device_id:
      selector:
        device:
          filter: &id001
          - integration: h2_microgrid
            model: WS-K RTU485
    quantity:
      selector:
        select:
          translation_key: weather_quantity
          options:
          - temperature
          - temperature_max
          - temperature_min
          - irradiance
          - sunshine
          - weather_type
          - precipitation
          - precipitation_probability
          - wind_force
          - wind_direction
          - pressure
          - ground_fog
          - freezing_rain
          - ground_frost
          - gusts
          - heavy_precipitation
          - heat
          - cold
      required: true
      example: irradiance
    step_minutes:
      selector:
        select:
          options:
          - '5'
          - '15'
          - '30'
          - '60'
          - '360'
      default: '60'
    as_of:
      selector:
        datetime: {}
set_weather_city:
  fields:
    device_id:
      selector:
        device:
          filter: *id001
    city:
      selector:
        number:
          min: 0
          max: 1022
          mode: box
      required: true
      example: 353
    confirm:
      selector:
        boolean: {}
      required: true
      default: false
get_plan: null
emergency_stop:
  fields:
    note:
      selector:
        text: {}
reset_safety: null
get_safety: null
start_commissioning:
  fields:
    duration:
      selector:
        duration: {}
end_commissioning: null
inject_fault:
  fields:
    fault:
      selector:
        select:
          translation_key: injected_fault
          options:
          - gas_leak
          - overpressure
          - pressure_sensor
          - overheating
          - stack_fault
          - fuel_cell_fault
          - battery_fault
          - grid_outage
      required: true
      example: gas_leak
    active:
      selector:
        boolean: {}
      required: true
      default: true
set_override:
  fields:
    device_id:
      selector:
        device:
          filter: &id002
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
          filter: *id002
      required: true
run_sizing:
  fields:
    days:
      selector:
        number:
          min: 2
          max: 731
          mode: box
      default: 365
    strategies:
      selector:
        select:
          multiple: true
          translation_key: sizing_strategy
          options:
          - none
          - hysteresis
          - surplus
          - pvprog
          - predictive
      default:
      - none
      - surplus
    pv_kwp:
      selector:
        text: {}
      example: 5, 7.5, 10
    battery_kwh:
      selector:
        text: {}
      example: 10, 20
    tank_kg:
      selector:
        text: {}
      example: 0, 12.5, 50
    import_price:
      selector:
        number:
          min: -1000
          max: 1000
          step: any
          mode: box
          unit_of_measurement: EUR/kWh
      default: 0.29
    export_price:
      selector:
        number:
          min: -1000
          max: 1000
          step: any
          mode: box
          unit_of_measurement: EUR/kWh
      default: 0.09

registers:
  - {name: Grid current, address: 40001, type: uint16, scale: 0.01, unit: A, invalid: 0xFFFF}
  - name: Power
    address: 40002
    type: int32
    order: CDAB
    unit: W
  - {name: Öl temperature, address: 40004, type: int16, scale: 0.1, offset: -40, unit: °C}
  - {name: Frequency, address: 40005, type: float32, unit: Hz}
  - name: State
    address: 40007
    type: uint16
    enum:
      0: off
      1: starting
      2: running
  - &flags {name: Pump, address: 40008, type: uint16, bit: 3, access: rw}
  - {<<: *flags, name: Stage, bit: 8-10, access: r}
  - {name: Fan speed, address: 40011, type: uint16, scale: 0.5, unit: "%", access: rw, min: 10, max: 97.5}
  - {name: Mode, address: 40012, type: uint16, enum: {0: automatic, 3: manual}, access: rw, flash: true}
  - {name: Model, address: 40021, type: string, length: 3, unit: null}
  - {name: Energy, address: 30101, type: uint32, scale: 0.001, unit: kWh}
  - {name: Valve, address: 00012, access: rw}
  - {name: Door, address: 10005}

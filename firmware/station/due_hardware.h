// The Arduino Due. Pins go through the PIO registers, because One-Wire needs microsecond timing.
#pragma once

#include <Arduino.h>
#include <H2Microgrid.h>

class DueHardware final : public h2::Hardware {
 public:
  void begin() {
    analogReadResolution(12);
    // The programming port: the native one blocks in write() while no host reads.
    Serial.begin(115200);
  }

  uint32_t millis() override { return ::millis(); }
  uint32_t micros() override { return ::micros(); }
  void delay_us(uint32_t duration) override { delayMicroseconds(duration); }

  void make_input(h2::Pin pin) override {
    pinMode(pin, INPUT_PULLUP);
    write(pin, false);  // the level that pull_low drives
  }

  void make_output(h2::Pin pin) override {
    pmc_enable_periph_clk(g_APinDescription[pin].ulPeripheralId);
    PIO_SetOutput(port(pin), mask(pin), LOW, 0, 0);
  }

  bool read(h2::Pin pin) override { return (port(pin)->PIO_PDSR & mask(pin)) != 0; }

  void write(h2::Pin pin, bool high) override {
    (high ? port(pin)->PIO_SODR : port(pin)->PIO_CODR) = mask(pin);
  }

  void pull_low(h2::Pin pin, bool low) override {
    (low ? port(pin)->PIO_OER : port(pin)->PIO_ODR) = mask(pin);
  }

  uint16_t read_analog(h2::Pin pin) override {
    analogRead(pin);  // lets the converter settle after the previous channel
    return static_cast<uint16_t>(analogRead(pin));
  }

  int receive() override { return Serial.read(); }
  bool send(uint8_t byte) override {
    return Serial.availableForWrite() > 1 && Serial.write(byte) == 1;
  }

  void allow_interrupts(bool allow) override {
    if (allow) {
      interrupts();
    } else {
      noInterrupts();
    }
  }

  void feed_watchdog() override { watchdogReset(); }

  bool was_reset_by_watchdog() override {
    constexpr uint32_t kWatchdog = 2;
    return (RSTC->RSTC_SR & RSTC_SR_RSTTYP_Msk) >> RSTC_SR_RSTTYP_Pos == kWatchdog;
  }

 private:
  static Pio* port(h2::Pin pin) { return g_APinDescription[pin].pPort; }
  static uint32_t mask(h2::Pin pin) { return g_APinDescription[pin].ulPin; }
};

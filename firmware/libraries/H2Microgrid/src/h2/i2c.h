// A bit-banged I2C master whose every transfer ends in bounded time, whatever the bus does.
#pragma once

#include <stddef.h>

#include "channel.h"

namespace h2 {

class I2c {
 public:
  I2c(Hardware& hardware, I2cPins pins) : hardware_(hardware), pins_(pins) {}

  void begin();
  // Each gives kOk, kAbsent (no acknowledge) or kBlocked (a line held low).
  Health read(uint8_t address, uint8_t* data, size_t size);
  Health read_register(uint8_t address, uint8_t number, uint8_t* data, size_t size);
  Health write_register(uint8_t address, uint8_t number, uint8_t value);

 private:
  void open();
  void start(uint8_t address, bool reading);
  Health close();
  void stop();
  void raise_clock();
  bool exchange_bit(bool bit);
  void write_byte(uint8_t byte);
  void read_bytes(uint8_t* data, size_t size);

  Hardware& hardware_;
  I2cPins pins_;
  Health health_ = Health::kOk;
  uint32_t stretched_us_ = 0;
};

}  // namespace h2

// A board in simulated time, with chip models wired as its configuration says.
#pragma once

#include <H2Microgrid.h>

#include <deque>
#include <memory>
#include <vector>

#include "ds18b20_model.h"
#include "i2c_models.h"

class Board final : public h2::Hardware {
 public:
  static constexpr uint64_t kNever = UINT64_MAX;

  struct Line {
    bool is_output = false;
    bool high = false;
    bool pulled = false;
    uint64_t grounded_from_us = kNever;  // by something outside the board
    uint64_t stretch_us = 0;             // how long it stays low after each release
    uint64_t released_at_us = 0;
    uint64_t fell_at_us = 0;
    uint16_t counts = 0;
    h2::I2cPins bus = {};
    std::vector<I2cChip*> chips;
    std::vector<Ds18b20*> probes;
  };

  void wire(const h2::Config& config);
  bool level(h2::Pin pin) const;

  uint32_t millis() override { return static_cast<uint32_t>(now_us / 1000); }
  uint32_t micros() override { return static_cast<uint32_t>(++now_us); }
  void delay_us(uint32_t duration) override { now_us += duration; }
  void make_input(h2::Pin pin) override { lines[pin].is_output = false; }
  void make_output(h2::Pin pin) override { lines[pin].is_output = true; }
  bool read(h2::Pin pin) override;
  void write(h2::Pin pin, bool high) override;
  void pull_low(h2::Pin pin, bool low) override;
  uint16_t read_analog(h2::Pin pin) override;
  int receive() override;
  bool send(uint8_t byte) override;
  void allow_interrupts(bool allow) override;
  void feed_watchdog() override;
  bool was_reset_by_watchdog() override { return false; }

  uint64_t now_us = 0;
  uint64_t longest_unfed_us = 0;
  uint64_t longest_masked_us = 0;
  Line lines[66];
  std::deque<uint8_t> incoming;
  std::vector<uint8_t> outgoing;
  ChipCap2 chipcaps[h2::kChipCaps];
  std::unique_ptr<Adt7410> adts[h2::kAdts];
  std::unique_ptr<Ds18b20> probes[h2::kProbes];
  std::unique_ptr<Mcp23017> expander;

 private:
  void attach(I2cChip& chip, h2::I2cPins bus);
  void show(h2::I2cPins bus);

  h2::Pin chain_ = 0;
  h2::Pin feedback_ = 0;
  uint64_t fed_at_us_ = kNever;
  uint64_t masked_at_us_ = 0;
  uint64_t sent_by_us_ = 0;
};

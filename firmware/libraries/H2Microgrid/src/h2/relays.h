// Active-low relays on port A of an MCP23017, written and read back ten times a second.
#pragma once

#include "i2c.h"

namespace h2 {

class Relays {
 public:
  Relays(Hardware& hardware, const RelayConfig& config)
      : hardware_(hardware), config_(config), bus_(hardware, config.bus) {}

  void begin();
  // `wanted` has a bit for each relay, GPA0 first.
  void step(uint8_t wanted);

  bool is_fitted() const { return config_.bus.sda != kNoPin; }
  bool has_failed() const { return failures_ >= kPatience; }
  uint8_t energised() const { return energised_; }

 private:
  enum class Step : uint8_t { kIdle, kCheckDirection, kConfigure, kVerify };
  static constexpr uint8_t kPatience = 3;

  bool write_latch();
  void finish(bool ok);

  Hardware& hardware_;
  const RelayConfig& config_;
  I2c bus_;
  Every refresh_{100};
  Step step_ = Step::kIdle;
  uint8_t written_ = 0;
  uint8_t energised_ = 0;
  uint8_t failures_ = 0;
};

}  // namespace h2

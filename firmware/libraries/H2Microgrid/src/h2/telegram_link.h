// The 164-byte telegram on eight data lines, clocked out by the host.
#pragma once

#include "chain.h"

namespace h2 {

constexpr int kTelegramSize = 164;

class TelegramLink {
 public:
  TelegramLink(Hardware& hardware, const TelegramConfig& pins, Chain& chain,
               const Channels& channels)
      : hardware_(hardware), pins_(pins), chain_(chain), channels_(channels) {}

  bool is_fitted() const { return pins_.clock != kNoPin; }
  void begin();
  void receive();
  void report(const Status& status);

  // Interrupt handlers.
  void on_clock_change();
  void on_reset_rise();

 private:
  struct Telegram {
    uint8_t bytes[kTelegramSize];
    uint8_t causes;
  };

  Hardware& hardware_;
  const TelegramConfig& pins_;
  Chain& chain_;
  const Channels& channels_;
  Every refresh_{100};
  Status reported_ = {};

  // Shared with the handlers: the loop touches these only with interrupts off.
  Telegram next_ = {};
  uint8_t requests_ = 0;
  uint8_t causes_sent_ = 0;

  Telegram sending_ = {};
  int position_ = 0;
  uint8_t pulses_ = 0;
};

}  // namespace h2

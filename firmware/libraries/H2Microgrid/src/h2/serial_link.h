// The serial protocol: takes commands, and sends the status each second and on every change.
#pragma once

#include "chain.h"
#include "frame.h"

namespace h2 {

class SerialLink {
 public:
  SerialLink(Hardware& hardware, Chain& chain, const Channels& channels)
      : hardware_(hardware), chain_(chain), channels_(channels) {}

  void begin() { counted_ms_ = hardware_.millis(); }
  void receive();
  void report(const Status& status);
  void report_bad_pin(Pin pin);

 private:
  void obey(const uint8_t* content, size_t size);
  void queue(const Status& status);
  void transmit();

  Hardware& hardware_;
  Chain& chain_;
  const Channels& channels_;
  FrameParser parser_;
  Every period_{1000};
  Status reported_ = {};
  bool answer_owed_ = false;
  bool has_command_ = false;
  uint16_t last_command_ = 0;
  uint16_t sequence_ = 0;
  uint32_t uptime_s_ = 0;
  uint32_t counted_ms_ = 0;
  uint8_t frame_[kMaxFrame] = {};
  size_t frame_size_ = 0;
  size_t sent_ = 0;
};

}  // namespace h2

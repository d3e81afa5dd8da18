// DS18B20 probes on One-Wire. A step is one reset or one byte; nothing waits for a conversion.
#pragma once

#include "channel.h"

namespace h2 {

class Probes {
 public:
  Probes(Hardware& hardware, const Config& config, Channels& channels)
      : hardware_(hardware), config_(config), channels_(channels) {}

  void begin();
  void step();

 private:
  enum class Phase : uint8_t { kIdle, kConvert, kWait, kRead };

  bool step_probe(const ProbeConfig& probe, Channel& channel);  // true when it is done
  void decode(Channel& channel) const;
  Health reset(Pin pin);
  uint8_t exchange(Pin pin, uint8_t byte);

  Hardware& hardware_;
  const Config& config_;
  Channels& channels_;
  Every round_{1000};
  Phase phase_ = Phase::kIdle;
  int probe_ = 0;
  int position_ = 0;
  uint32_t converting_since_ms_ = 0;
  Health started_[kProbes] = {};
  uint8_t scratchpad_[9] = {};
};

}  // namespace h2

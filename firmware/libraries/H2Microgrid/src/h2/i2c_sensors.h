// Reads every ChipCap 2 and ADT7410 once a second, one transfer a step.
#pragma once

#include "i2c.h"

namespace h2 {

class I2cSensors {
 public:
  I2cSensors(Hardware& hardware, const Config& config, Channels& channels)
      : hardware_(hardware), config_(config), channels_(channels) {}

  void begin();
  void step();

 private:
  enum class AdtStep : uint8_t { kCheckMode, kSetMode, kCheckReady, kRead };

  void read_chipcap(int index);
  bool step_adt(int index);  // true when this sensor is done for the round

  Hardware& hardware_;
  const Config& config_;
  Channels& channels_;
  Every round_{1000};
  int next_ = kChipCaps + kAdts;
  AdtStep adt_step_ = AdtStep::kCheckMode;
};

}  // namespace h2

// The analogue inputs: gas levels, loudness and the 4-20 mA pressure transmitter.
#pragma once

#include "channel.h"

namespace h2 {

class AnalogSensors {
 public:
  AnalogSensors(Hardware& hardware, const Config& config, Channels& channels)
      : hardware_(hardware), config_(config), channels_(channels) {}

  void begin();
  void step();

 private:
  void read_pressure();

  Hardware& hardware_;
  const Config& config_;
  Channels& channels_;
  Every round_{20};
};

}  // namespace h2

// What both links report and accept. The numbers are part of the protocols.
#pragma once

#include "channel.h"

namespace h2 {

enum Cause : uint8_t {
  kGas = 1 << 0,
  kFire = 1 << 1,
  kPressureHigh = 1 << 2,
  kPressureLow = 1 << 3,
  kSensorFault = 1 << 4,
  kRelayFault = 1 << 5,
  kNoHeartbeat = 1 << 6,
  kWarmingUp = 1 << 7,
};

enum Output : uint8_t {
  kChain = 1 << 0,
  kFuelCellEnable = 1 << 1,
  kFuelCellRun = 1 << 2,
  kInletValve = 1 << 3,
  kOutletValve = 1 << 4,
  kLamp = 1 << 5,
  kFirstFill = 1 << 6,
};
constexpr int kOutputs = 7;
constexpr uint8_t kRelayOutputs =
    kFuelCellEnable | kFuelCellRun | kInletValve | kOutletValve | kLamp;

enum Flag : uint8_t {
  kChainClosed = 1 << 0,
  kHasFireInput = 1 << 1,
  kHasRelays = 1 << 2,
  kWatchdogReset = 1 << 3,
};

struct Status {
  uint8_t causes;
  uint8_t last_trip;
  uint8_t outputs;
  uint8_t flags;
  uint16_t gas_alarms;
};

inline bool operator==(const Status& a, const Status& b) {
  return a.causes == b.causes && a.last_trip == b.last_trip && a.outputs == b.outputs &&
         a.flags == b.flags && a.gas_alarms == b.gas_alarms;
}

}  // namespace h2

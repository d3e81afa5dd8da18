// One measured quantity: median of three, with range, jump and failure checks.
#pragma once

#include "config.h"

namespace h2 {

// The numbers are part of both protocols.
enum class Health : uint8_t { kNotFitted, kOk, kStarting, kAbsent, kBlocked, kOutOfRange, kJump };

struct Limits {
  int16_t min;
  int16_t max;
  int16_t jump;      // between two medians; 0 for no check
  uint8_t patience;  // bad samples in a row that make a failure
};

class Channel {
 public:
  void fit(const Limits& limits, Role role);
  void sample(int32_t value);
  void fail(Health why);

  Health health() const { return health_; }
  int16_t value() const { return has_value() ? value_ : int16_t{0}; }
  // A jump keeps its value: a fire must not hide behind a plausibility check.
  bool has_value() const { return health_ == Health::kOk || health_ == Health::kJump; }
  bool is_fitted() const { return health_ != Health::kNotFitted; }
  bool is_critically_blind() const { return role_ == kCritical && !has_value(); }

 private:
  Limits limits_ = {};
  Role role_ = kMonitor;
  Health health_ = Health::kNotFitted;
  int16_t window_[3] = {};
  int16_t value_ = 0;
  uint8_t samples_ = 0;
  uint8_t failures_ = 0;
  uint8_t jump_shown_for_ = 0;
};

// Where each kind of channel starts, in the order of the status frame.
constexpr int kHumidityAt = 0;
constexpr int kChipCapAt = kHumidityAt + kChipCaps;
constexpr int kAdtAt = kChipCapAt + kChipCaps;
constexpr int kProbeAt = kAdtAt + kAdts;
constexpr int kGasAt = kProbeAt + kProbes;
constexpr int kLoudnessAt = kGasAt + kGasSensors;
constexpr int kPressureAt = kLoudnessAt + kLoudnessSensors;
constexpr int kChannels = kPressureAt + 1;

using Channels = Channel[kChannels];

}  // namespace h2

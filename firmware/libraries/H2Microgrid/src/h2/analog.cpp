#include "analog.h"

namespace h2 {
namespace {

constexpr uint8_t kOneSecond = 50;  // in samples
// Behind its divider, a gas module without a wire or a supply reads near zero.
constexpr uint16_t kGasAbsentCounts = 20;
constexpr Limits kGasLimits = {0, 4090, 0, kOneSecond};
constexpr Limits kLoudnessLimits = {0, 4090, 0, kOneSecond};

// NAMUR NE43, in microamperes.
constexpr int32_t kLoopBroken = 3600;
constexpr int32_t kLowestValid = 3800;
constexpr int32_t kHighestValid = 20500;

}  // namespace

void AnalogSensors::begin() {
  for (int i = 0; i < kGasSensors; ++i) {
    if (config_.gas[i].analog != kNoPin) channels_[kGasAt + i].fit(kGasLimits, kCritical);
  }
  for (int i = 0; i < kLoudnessSensors; ++i) {
    if (config_.loudness[i] != kNoPin) channels_[kLoudnessAt + i].fit(kLoudnessLimits, kMonitor);
  }
  const PressureConfig& pressure = config_.pressure;
  if (pressure.analog == kNoPin) return;
  const int32_t tenth = (pressure.mbar_at_20ma - pressure.mbar_at_4ma) / kMbarPerStep / 10;
  channels_[kPressureAt].fit({-32000, 32767, static_cast<int16_t>(tenth), kOneSecond}, kCritical);
}

void AnalogSensors::step() {
  if (!round_.due(hardware_.millis())) return;
  for (int i = 0; i < kGasSensors; ++i) {
    Channel& channel = channels_[kGasAt + i];
    if (!channel.is_fitted()) continue;
    const uint16_t counts = hardware_.read_analog(config_.gas[i].analog);
    if (counts < kGasAbsentCounts) {
      channel.fail(Health::kAbsent);
    } else {
      channel.sample(counts);
    }
  }
  for (int i = 0; i < kLoudnessSensors; ++i) {
    Channel& channel = channels_[kLoudnessAt + i];
    if (channel.is_fitted()) channel.sample(hardware_.read_analog(config_.loudness[i]));
  }
  if (channels_[kPressureAt].is_fitted()) read_pressure();
}

void AnalogSensors::read_pressure() {
  const PressureConfig& p = config_.pressure;
  Channel& channel = channels_[kPressureAt];
  const int32_t counts = hardware_.read_analog(p.analog) - p.counts_at_4ma;
  const int32_t span = p.counts_at_20ma - p.counts_at_4ma;
  const int32_t microamperes = 4000 + counts * 16000 / span;

  if (microamperes <= kLoopBroken) return channel.fail(Health::kAbsent);
  if (microamperes < kLowestValid || microamperes > kHighestValid) {
    return channel.fail(Health::kOutOfRange);
  }
  const int64_t mbar = p.mbar_at_4ma + int64_t{counts} * (p.mbar_at_20ma - p.mbar_at_4ma) / span;
  channel.sample(static_cast<int32_t>(mbar + kMbarPerStep / 2) / kMbarPerStep);
}

}  // namespace h2

// The shape of a station's configuration. Its values are in the sketch's station_config.h.
#pragma once

#include "hardware.h"

namespace h2 {

constexpr int kChipCaps = 10;
constexpr int kAdts = 20;
constexpr int kProbes = 5;
constexpr int kGasSensors = 9;
constexpr int kLoudnessSensors = 2;

enum Role : uint8_t { kMonitor, kCritical };  // a critical sensor opens the chain by failing
enum AlarmLevel : uint8_t { kAlarmLow, kAlarmHigh };

struct I2cPins {
  Pin sda;
  Pin scl;
};

struct ChipCapConfig {
  I2cPins bus;
  Role role;
};

struct AdtConfig {
  I2cPins bus;
  uint8_t address;
  Role role;
};

struct ProbeConfig {
  Pin pin;
  Role role;
  uint64_t rom;  // as printed, family code 0x28 first; 0 for a probe alone on its pin
};

struct GasConfig {
  Pin analog;
  Pin alarm;
  AlarmLevel alarm_level;
  uint16_t alarm_counts;  // a second threshold, on the analogue output; 0 for none
};

struct PressureConfig {
  Pin analog;
  int32_t counts_at_4ma;
  int32_t counts_at_20ma;
  int32_t mbar_at_4ma;
  int32_t mbar_at_20ma;
  int32_t min_mbar;
  int32_t max_mbar;
};

struct RelayConfig {
  I2cPins bus;
  uint8_t address;
};

struct TelegramConfig {
  Pin clock;
  Pin reset;
  Pin data[8];  // most significant bit first
};

struct Config {
  Pin chain;
  Pin chain_feedback;
  Pin fire_alarm;
  Pin led;
  uint32_t warm_up_ms;
  GasConfig gas[kGasSensors];
  PressureConfig pressure;
  Pin loudness[kLoudnessSensors];
  ChipCapConfig chipcaps[kChipCaps];
  AdtConfig adts[kAdts];
  ProbeConfig probes[kProbes];
  RelayConfig relays;
  TelegramConfig telegram;
};

// A pin that is used twice or cannot do its job, or -1.
int find_bad_pin(const Config& config);

constexpr int32_t kMbarPerStep = 25;

// A limit that the transmitter cannot reach would never trip.
constexpr bool is_sound(const PressureConfig& p) {
  return p.analog == kNoPin ||
         (p.counts_at_4ma >= 0 && p.counts_at_4ma < p.counts_at_20ma && p.counts_at_20ma < 4096 &&
          p.mbar_at_4ma < p.min_mbar && p.min_mbar < p.max_mbar && p.max_mbar < p.mbar_at_20ma &&
          p.max_mbar < 32767 * kMbarPerStep);
}

}  // namespace h2

#include "i2c_sensors.h"

namespace h2 {
namespace {

constexpr uint8_t kChipCapAddress = 0x28;
constexpr Limits kHumidityLimits = {0, 10000, 0, 3};
constexpr Limits kChipCapLimits = {-4000, 12500, 1000, 3};

constexpr uint8_t kAdtTemperature = 0x00;
constexpr uint8_t kAdtStatus = 0x02;
constexpr uint8_t kAdtMode = 0x03;
constexpr uint8_t kAdtNotReady = 0x80;
constexpr uint8_t kAdtContinuous16Bit = 0x80;
constexpr Limits kAdtLimits = {-5500, 15000, 1000, 3};

}  // namespace

void I2cSensors::begin() {
  for (int i = 0; i < kChipCaps; ++i) {
    const ChipCapConfig& sensor = config_.chipcaps[i];
    if (sensor.bus.sda == kNoPin) continue;
    I2c(hardware_, sensor.bus).begin();
    channels_[kHumidityAt + i].fit(kHumidityLimits, sensor.role);
    channels_[kChipCapAt + i].fit(kChipCapLimits, sensor.role);
  }
  for (int i = 0; i < kAdts; ++i) {
    const AdtConfig& sensor = config_.adts[i];
    if (sensor.bus.sda == kNoPin) continue;
    I2c(hardware_, sensor.bus).begin();
    channels_[kAdtAt + i].fit(kAdtLimits, sensor.role);
  }
}

void I2cSensors::step() {
  if (next_ < kChipCaps) {
    read_chipcap(next_++);
  } else if (next_ < kChipCaps + kAdts) {
    if (!step_adt(next_ - kChipCaps)) return;
    adt_step_ = AdtStep::kCheckMode;
    ++next_;
  } else if (round_.due(hardware_.millis())) {
    next_ = 0;
  }
}

void I2cSensors::read_chipcap(int index) {
  Channel& humidity = channels_[kHumidityAt + index];
  Channel& temperature = channels_[kChipCapAt + index];
  if (!temperature.is_fitted()) return;

  uint8_t data[4];
  Health health = I2c(hardware_, config_.chipcaps[index].bus).read(kChipCapAddress, data, 4);
  if (health == Health::kOk && data[0] >> 6 != 0) health = Health::kBlocked;  // not fresh
  if (health != Health::kOk) {
    humidity.fail(health);
    temperature.fail(health);
    return;
  }
  humidity.sample(((data[0] << 8 | data[1]) * 10000 + 8192) / 16384);
  temperature.sample(((data[2] << 6 | data[3] >> 2) * 16500 + 8192) / 16384 - 4000);
}

bool I2cSensors::step_adt(int index) {
  Channel& channel = channels_[kAdtAt + index];
  if (!channel.is_fitted()) return true;
  const uint8_t address = config_.adts[index].address;
  I2c bus(hardware_, config_.adts[index].bus);
  uint8_t data[2] = {};
  Health health = Health::kOk;

  switch (adt_step_) {
    case AdtStep::kCheckMode:  // every round, since a sensor forgets it with its supply
      health = bus.read_register(address, kAdtMode, data, 1);
      adt_step_ = data[0] == kAdtContinuous16Bit ? AdtStep::kCheckReady : AdtStep::kSetMode;
      break;
    case AdtStep::kSetMode:  // counts as a bad sample, so that a mode which never holds shows
      health = bus.write_register(address, kAdtMode, kAdtContinuous16Bit);
      if (health == Health::kOk) health = Health::kBlocked;
      break;
    case AdtStep::kCheckReady:
      health = bus.read_register(address, kAdtStatus, data, 1);
      if (health == Health::kOk && (data[0] & kAdtNotReady) != 0) health = Health::kBlocked;
      adt_step_ = AdtStep::kRead;
      break;
    case AdtStep::kRead:
      health = bus.read_register(address, kAdtTemperature, data, 2);
      if (health != Health::kOk) break;
      channel.sample(static_cast<int16_t>(data[0] << 8 | data[1]) * 100 / 128);
      return true;
  }
  if (health == Health::kOk) return false;
  channel.fail(health);
  return true;
}

}  // namespace h2

// The sensor station. Call begin() once, then poll() without pause.
#pragma once

#include "analog.h"
#include "i2c_sensors.h"
#include "probes.h"
#include "relays.h"
#include "serial_link.h"
#include "telegram_link.h"

namespace h2 {

class Station {
 public:
  Station(Hardware& hardware, const Config& config);

  // False for a faulty configuration. Then no pin is touched, so the chain stays open.
  bool begin();
  void poll();
  TelegramLink& telegram() { return telegram_; }

 private:
  void use_one_bus();
  Status status();
  void blink();

  Hardware& hardware_;
  const Config& config_;
  Channels channels_;
  Chain chain_;
  AnalogSensors analog_;
  I2cSensors i2c_sensors_;
  Probes probes_;
  Relays relays_;
  SerialLink serial_;
  TelegramLink telegram_;
  int bad_pin_ = -1;
  uint8_t fixed_flags_ = 0;
  uint8_t turn_ = 0;
};

}  // namespace h2

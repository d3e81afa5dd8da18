// Which sensors are fitted, and where: the one file to edit. See docs/firmware.md.
// Delete the line of whatever is not fitted. Indices name the entities: do not renumber.
#pragma once

#include <H2Microgrid.h>

namespace h2 {

constexpr Pin analog(int number) { return static_cast<Pin>(54 + number); }  // A0 to A11

// Gauge pressure. The counts are those of a 150 ohm shunt; take the span from the nameplate.
constexpr PressureConfig kPressure = {
    analog(11),
    745, 3724,   // ADC counts at 4 mA and at 20 mA
    0, 40000,    // mbar at 4 mA and at 20 mA
    600, 30000,  // the chain opens below and above these, in mbar
};
static_assert(is_sound(kPressure), "the pressure limits must lie inside the transmitter's span");

inline Config station_config() {
  Config c = {};
  c.chain = 8;           // high closes the chain; needs a 4.7 kilohm pull-down
  c.chain_feedback = 7;  // a contact to ground, closed while the chain is
  c.fire_alarm = 6;      // a contact to ground, open on fire
  c.led = 13;
  c.warm_up_ms = 30000;
  c.pressure = kPressure;
  c.relays = {{20, 21}, 0x20};

  // Analogue pin, alarm pin, the alarm's level, and a threshold in counts (0 for none).
  c.gas[0] = {analog(0), 42, kAlarmLow, 0};  // MQ-8, hydrogen
  c.gas[1] = {analog(1), 43, kAlarmLow, 0};
  c.gas[2] = {analog(2), 44, kAlarmLow, 0};
  c.gas[3] = {analog(3), 45, kAlarmLow, 0};  // MQ-4, methane
  c.gas[4] = {analog(4), 46, kAlarmLow, 0};
  c.gas[5] = {analog(5), 47, kAlarmLow, 0};  // MQ-5, LPG
  c.gas[6] = {analog(6), 48, kAlarmLow, 0};
  c.gas[7] = {analog(7), 49, kAlarmLow, 0};  // MQ-135, air quality
  c.gas[8] = {analog(8), 50, kAlarmLow, 0};

  c.loudness[0] = analog(9);
  c.loudness[1] = analog(10);

  // A ChipCap 2 has a fixed address, so each needs its own bus. Two ADT7410 share that bus.
  // kCritical in place of kMonitor opens the chain when that sensor fails.
  const I2cPins bus[] = {{22, 23}, {24, 25}, {26, 27}, {28, 29}, {30, 31},
                         {32, 33}, {34, 35}, {36, 37}, {38, 39}, {40, 41}};
  c.chipcaps[0] = {bus[0], kMonitor};
  c.chipcaps[1] = {bus[1], kMonitor};
  c.chipcaps[2] = {bus[2], kMonitor};
  c.chipcaps[3] = {bus[3], kMonitor};
  c.chipcaps[4] = {bus[4], kMonitor};
  c.chipcaps[5] = {bus[5], kMonitor};
  c.chipcaps[6] = {bus[6], kMonitor};
  c.chipcaps[7] = {bus[7], kMonitor};
  c.chipcaps[8] = {bus[8], kMonitor};
  c.chipcaps[9] = {bus[9], kMonitor};

  c.adts[0] = {bus[0], 0x48, kMonitor};
  c.adts[1] = {bus[0], 0x49, kMonitor};
  c.adts[2] = {bus[1], 0x48, kMonitor};
  c.adts[3] = {bus[1], 0x49, kMonitor};
  c.adts[4] = {bus[2], 0x48, kMonitor};
  c.adts[5] = {bus[2], 0x49, kMonitor};
  c.adts[6] = {bus[3], 0x48, kMonitor};
  c.adts[7] = {bus[3], 0x49, kMonitor};
  c.adts[8] = {bus[4], 0x48, kMonitor};
  c.adts[9] = {bus[4], 0x49, kMonitor};
  c.adts[10] = {bus[5], 0x48, kMonitor};
  c.adts[11] = {bus[5], 0x49, kMonitor};
  c.adts[12] = {bus[6], 0x48, kMonitor};
  c.adts[13] = {bus[6], 0x49, kMonitor};
  c.adts[14] = {bus[7], 0x48, kMonitor};
  c.adts[15] = {bus[7], 0x49, kMonitor};
  c.adts[16] = {bus[8], 0x48, kMonitor};
  c.adts[17] = {bus[8], 0x49, kMonitor};
  c.adts[18] = {bus[9], 0x48, kMonitor};
  c.adts[19] = {bus[9], 0x49, kMonitor};

  // DS18B20. Probes that share a pin each need their ROM code, such as 0x28FF641E0F2C5A71.
  c.probes[0] = {5, kMonitor, 0};
  c.probes[1] = {9, kMonitor, 0};
  c.probes[2] = {51, kMonitor, 0};
  c.probes[3] = {52, kMonitor, 0};
  c.probes[4] = {53, kMonitor, 0};

  // Only for a station wired with the clocked bus: clock, reset, and data bits 7 to 0.
  // c.telegram = {2, 3, {14, 15, 16, 17, 18, 19, 11, 12}};
  return c;
}

}  // namespace h2

// Everything that differs between installations. See docs/firmware.md.
#pragma once

#include <stdint.h>

// Lower-case letters, digits and underscores. Topics and unique ids are built from it.
constexpr char kId[] = "stacks";

// The address comes from DHCP. Give each board on a network its own MAC address.
constexpr uint8_t kMac[6] = {0x02, 0x48, 0x32, 0x00, 0x00, 0x01};
constexpr char kBroker[] = "192.168.1.10";
constexpr uint16_t kBrokerPort = 1883;
constexpr char kUser[] = "";
constexpr char kPassword[] = "";

struct ClampConfig {
  uint8_t pin;
  int32_t range_a;       // from the clamp's label
  uint16_t zero_counts;  // the highest reading with no load; 260 is 0.21 V
};

const ClampConfig kClamps[] = {{A0, 20, 260}, {A1, 20, 260}, {A2, 20, 260}};

// Current clamps on an Arduino MKR with the MKR ETH shield, published over MQTT.
#include <ArduinoMqttClient.h>
#include <Ethernet.h>
#include <H2Microgrid.h>

#include "clamps_config.h"

static_assert(h2::is_topic_safe(kId), "kId takes 1 to 32 of a-z, 0-9 and _");

namespace {

constexpr int kCount = sizeof kClamps / sizeof kClamps[0];
constexpr uint8_t kShieldSelectPin = 5;
constexpr unsigned long kDhcpTimeoutMs = 10000;

EthernetClient network;
MqttClient mqtt(network);
h2::Clamp clamps[kCount];
h2::Every sampling(200);
h2::Every publishing(2000);
h2::Every connecting(15000);

void publish(const char* topic, const char* payload, bool retain) {
  mqtt.beginMessage(topic, static_cast<unsigned long>(strlen(payload)), retain);
  mqtt.print(payload);
  mqtt.endMessage();
}

void connect() {
  uint8_t mac[sizeof kMac];
  memcpy(mac, kMac, sizeof mac);
  if (Ethernet.begin(mac, kDhcpTimeoutMs) == 0 || !mqtt.connect(kBroker, kBrokerPort)) return;

  h2::Topic topic;
  char payload[768];
  for (int clamp = 1; clamp <= kCount; ++clamp) {
    h2::discovery_topic(topic, kId, clamp);
    h2::discovery_payload(payload, kId, clamp);
    publish(topic, payload, true);
  }
  h2::availability_topic(topic, kId);
  publish(topic, "online", true);
}

// Twenty readings a millisecond apart span one period of the mains.
uint16_t read_mean(uint8_t pin) {
  uint32_t sum = 0;
  for (int i = 0; i < 20; ++i) {
    sum += analogRead(pin);
    delay(1);
  }
  return sum / 20;
}

void publish_currents() {
  for (int i = 0; i < kCount; ++i) {
    h2::Topic topic;
    char text[16];
    h2::state_topic(topic, kId, i + 1);
    clamps[i].format(text);
    publish(topic, text, false);
  }
}

}  // namespace

void setup() {
  analogReadResolution(12);
  for (int i = 0; i < kCount; ++i) clamps[i].begin(kClamps[i].range_a, kClamps[i].zero_counts);
  Ethernet.init(kShieldSelectPin);

  mqtt.setId(String("h2_clamps_") + kId);
  if (kUser[0] != '\0') mqtt.setUsernamePassword(kUser, kPassword);
  mqtt.setKeepAliveInterval(10000);
  mqtt.setConnectionTimeout(5000);
  h2::Topic topic;
  h2::availability_topic(topic, kId);
  mqtt.beginWill(topic, true, 1);
  mqtt.print("offline");
  mqtt.endWill();
}

void loop() {
  if (sampling.due(millis())) {
    for (int i = 0; i < kCount; ++i) clamps[i].sample(read_mean(kClamps[i].pin));
  }
  if (!mqtt.connected()) {
    if (connecting.due(millis())) connect();
    return;
  }
  Ethernet.maintain();
  mqtt.poll();
  if (publishing.due(millis())) publish_currents();
}

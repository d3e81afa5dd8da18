// Runs the core on the simulated board. Reads one command a line and answers each with a line.
// Time moves only on "run". tests/firmware drives it.
#include <iostream>
#include <sstream>
#include <string>

#include "../station/station_config.h"
#include "board.h"

namespace {

Board board;
h2::Config config = h2::station_config();
h2::Station station(board, config);
h2::FrameParser parser;
h2::Clamp clamp;

std::string hex(const uint8_t* bytes, size_t size) {
  std::string text;
  for (size_t i = 0; i < size; ++i) {
    text += "0123456789abcdef"[bytes[i] >> 4];
    text += "0123456789abcdef"[bytes[i] & 15];
  }
  return text;
}

std::vector<uint8_t> unhex(const std::string& text) {
  std::vector<uint8_t> bytes;
  for (size_t i = 0; i + 1 < text.size(); i += 2) {
    bytes.push_back(static_cast<uint8_t>(std::stoi(text.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

template <typename Field>
bool put(Field& field, uint64_t value) {
  field = static_cast<Field>(value);
  return true;
}

// Before "boot".
bool configure(const std::string& name, size_t i, uint64_t value) {
  if (name == "clock_us") return put(board.now_us, value);
  if (name == "warm_up_ms") return put(config.warm_up_ms, value);
  if (name == "chain_pin") return put(config.chain, value);
  if (name == "gas_analog_pin") return put(config.gas[i].analog, value);
  if (name == "gas_alarm_pin") return put(config.gas[i].alarm, value);
  if (name == "gas_alarm_level") return put(config.gas[i].alarm_level, value);
  if (name == "gas_alarm_counts") return put(config.gas[i].alarm_counts, value);
  if (name == "adt_role") return put(config.adts[i].role, value);
  if (name == "probe_pin") return put(config.probes[i].pin, value);
  if (name == "probe_rom") return put(config.probes[i].rom, value);
  if (name == "telegram") {
    config.telegram = {2, 3, {14, 15, 16, 17, 18, 19, 11, 12}};
    board.lines[2].grounded_from_us = board.lines[3].grounded_from_us = 0;
    return true;
  }
  if (name != "bare") return false;
  config = {};
  config.chain = h2::station_config().chain;
  return true;
}

bool set_ground(h2::Pin pin, bool grounded) {
  const bool before = board.level(pin);
  board.lines[pin].grounded_from_us = grounded ? 0 : Board::kNever;
  if (before == board.level(pin)) return true;
  if (pin == config.telegram.clock) station.telegram().on_clock_change();
  if (pin == config.telegram.reset && !grounded) station.telegram().on_reset_rise();
  return true;
}

bool set(const std::string& name, size_t i, uint64_t value) {
  if (name == "grounded") return set_ground(static_cast<h2::Pin>(i), value != 0);
  if (name == "grounded_from_us") return put(board.lines[i].grounded_from_us, value);
  if (name == "stretch_us") return put(board.lines[i].stretch_us, value);
  if (name == "counts") return put(board.lines[i].counts, value);
  if (name == "chipcap_word") return put(board.chipcaps[i].word, value);
  if (name == "chipcap_present") return put(board.chipcaps[i].present, value);
  if (name == "adt_word") return put(board.adts[i]->word, value);
  if (name == "adt_mode") return put(board.adts[i]->mode, value);
  if (name == "adt_present") return put(board.adts[i]->present, value);
  if (name == "adt_stalled") return put(board.adts[i]->stalled, value);
  if (name == "probe_word") return put(board.probes[i]->word, value);
  if (name == "probe_mode") return put(board.probes[i]->mode, value);
  if (name == "probe_present") return put(board.probes[i]->present, value);
  if (name == "probe_loses_power") return put(board.probes[i]->loses_power, value);
  if (name == "probe_garbles") return put(board.probes[i]->garbles, value);
  if (name == "expander_present") return put(board.expander->present, value);
  if (name == "expander_direction") return put(board.expander->direction, value);
  if (name == "expander_latch") return put(board.expander->latch, value);
  if (name == "expander_shorted_low") return put(board.expander->shorted_low, value);
  return false;
}

std::string get(const std::string& name, size_t i) {
  using std::to_string;
  if (name == "now_us") return to_string(board.now_us);
  if (name == "level") return to_string(board.level(static_cast<h2::Pin>(i)));
  if (name == "is_output") return to_string(board.lines[i].is_output);
  if (name == "fell_at_us") return to_string(board.lines[i].fell_at_us);
  if (name == "converting") return to_string(board.probes[i]->is_converting(board.now_us));
  if (name == "expander_levels") return to_string(board.expander->levels());
  if (name == "expander_ever_low") return to_string(board.expander->ever_low);
  if (name == "longest_unfed_us") return to_string(board.longest_unfed_us);
  if (name == "longest_masked_us") return to_string(board.longest_masked_us);
  if (name != "data_lines") return "error";
  int byte = 0;
  for (h2::Pin pin : config.telegram.data) byte = byte << 1 | board.level(pin);
  return to_string(byte);
}

std::string run(uint64_t duration_us) {
  const uint64_t end_us = board.now_us + duration_us;
  while (board.now_us < end_us) station.poll();
  const std::string sent = hex(board.outgoing.data(), board.outgoing.size());
  board.outgoing.clear();
  return sent;
}

std::string parse(const std::string& text) {
  std::string contents;
  for (uint8_t byte : unhex(text)) {
    if (const size_t size = parser.feed(byte)) contents += hex(parser.content(), size) + " ";
  }
  return contents;
}

std::string read_clamp(int32_t range_a, uint16_t counts) {
  clamp = {};
  clamp.begin(range_a, 260);
  for (int i = 0; i < 3; ++i) clamp.sample(counts);
  char text[16];
  clamp.format(text);
  return text;
}

std::string describe_clamp(const std::string& id, int number) {
  if (!h2::is_topic_safe(id.c_str())) return "unsafe";
  h2::Topic topic;
  char payload[768];
  h2::discovery_topic(topic, id.c_str(), number);
  h2::discovery_payload(payload, id.c_str(), number);
  return std::string(topic) + " " + payload;
}

std::string answer(const std::string& line) {
  std::istringstream words(line);
  std::string verb, name;
  uint64_t index = 0, value = 0;
  words >> verb >> name >> index >> value;

  if (verb == "run") return run(std::stoull(name));
  if (verb == "get") return get(name, index);
  if (verb == "set") return set(name, index, value) ? "" : "error";
  if (verb == "configure") return configure(name, index, value) ? "" : "error";
  if (verb == "parse") return parse(name);
  if (verb == "clamp") return read_clamp(std::stoi(name), static_cast<uint16_t>(index));
  if (verb == "discovery") return describe_clamp(name, static_cast<int>(index));
  if (verb == "receive") {
    for (uint8_t byte : unhex(name)) board.incoming.push_back(byte);
    return "";
  }
  if (verb != "boot") return "error";
  board.wire(config);
  station.begin();
  return "";
}

}  // namespace

int main() {
  for (std::string line; std::getline(std::cin, line);) std::cout << answer(line) << std::endl;
}

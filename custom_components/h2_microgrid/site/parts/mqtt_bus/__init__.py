"""The MQTT bus: devices and the energy manager as JSON, and commands if they are allowed."""

from .part import MqttBus

PART = MqttBus

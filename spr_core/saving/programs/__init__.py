"""The device programs, which `device_program` fills in with a mechanism."""

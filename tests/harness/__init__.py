"""What the file tests, the system tests and the fuzzers share."""

"""Benchmarks. Each times bc beside a peer in the same run; scripts/bench runs them."""

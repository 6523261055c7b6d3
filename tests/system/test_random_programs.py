"""A few of the random programs; scripts/fuzz-programs runs as many as one likes."""
import unittest

from fuzz.differential import disagreement, reduce
from fuzz.programs import generate
from fuzz.twins import source


class RandomPrograms(unittest.TestCase):
    def test_every_mode_prints_what_c_does(self) -> None:
        modes = ("debug", "run", "release", "run-release", "small-release", "checked-release",
                 "arm64", "arm64-release")
        self.assertIsNone(disagreement([generate(seed) for seed in range(200)], modes))

    def test_a_reduced_program_keeps_its_failure_and_stays_valid(self) -> None:
        program = generate(1)
        before = source([program], "bl")
        reduce(program, lambda: "window" in source([program], "bl"))
        self.assertIn("window", source([program], "bl"))
        self.assertLess(len(source([program], "bl")), len(before) / 2)
        self.assertIsNone(disagreement([program], ("debug",)))

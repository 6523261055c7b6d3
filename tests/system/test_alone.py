"""bc needs nothing else on the machine: it works alone in an empty root folder."""
import os
import shutil
import unittest

from harness.process import compiler, execute
from harness.project import ProjectTest, program


@unittest.skipUnless(os.geteuid() == 0, "only root can change the root folder")
class Alone(ProjectTest):
    def setUp(self):
        super().setUp()
        if "INTERP" in execute(["readelf", "-l", compiler()], self.folder).text:
            self.skipTest("this build of bc is not static")
        shutil.copy(compiler(), self.folder / "bc")

    def alone(self, *words, status=0):
        return self.start("chroot", self.folder, "/bc", *words, status=status).text

    def test_builds_and_runs(self):
        self.write("hello.bl", program('print("Hello %", 1);'))
        self.assertEqual(self.alone("hello.bl"), "")
        self.assertEqual(self.start(self.folder / "out").text, "Hello 1")
        self.assertEqual(self.alone("run", "hello.bl"), "Hello 1")

    def test_reports_tests(self):
        self.write("good.bl", "good :: fn () #test { test_eq(1, 1); }")
        self.write("bad.bl", "bad :: fn () #test { test_eq(1, 2); }")
        self.assertIn("PASS", self.alone("test", "good.bl"))
        self.assertIn("FAIL", self.alone("test", "bad.bl", status=1))

"""The standard library's own tests, and that all of it compiles."""
import re

from harness.process import ROOT
from harness.project import ProjectTest


class LibraryTest(ProjectTest):
    def test_every_module_checks_whole(self):
        """The embedded library is checked only as far as it is reached; a copy on disk in full."""
        triples = self.bc("--target-supported").text.split()
        for manifest in sorted((ROOT / "lib").rglob("module.yaml")):
            if manifest.parent.name == "builtin":  # Its types cannot exist twice.
                continue
            supported = re.search(r"^supported:(.*)", manifest.read_text(), re.MULTILINE)
            self.write("a.bl", f'module :: #import "{manifest.parent}";\n'
                               "main :: fn () s32 { return 0; }")
            for triple in [each for each in triples if not supported or each in supported[1]]:
                with self.subTest(module=manifest.parent.name, target=triple):
                    result = self.bc("check", "--no-usage-check", f"--target={triple}", "a.bl")
                    self.assertEqual(result.text, "")

    def test_its_tests_pass(self):
        files = sorted((ROOT / "lib").rglob("*.test.bl"))
        self.assertTrue(files)
        for path in files:
            for mode in ("-opt=debug", "--release"):
                with self.subTest(file=path.name, mode=mode):
                    result = self.bc("test", mode, path)
                    self.assertIn("passed 100%", result.text)
                    self.assertNotIn("warning", result.text)

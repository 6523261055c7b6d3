"""The standard library's own tests, and that all of it compiles."""
from harness.process import ROOT
from harness.project import ProjectTest


class LibraryTest(ProjectTest):
    def test_its_tests_pass(self):
        files = sorted((ROOT / "lib").rglob("*.test.bl"))
        self.assertTrue(files)
        for path in files:
            for mode in ("-opt=debug", "--release"):
                with self.subTest(file=path.name, mode=mode):
                    result = self.bc("test", mode, path)
                    self.assertIn("passed 100%", result.text)
                    self.assertNotIn("warning", result.text)

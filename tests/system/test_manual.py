"""What the manual shows is true: its examples run, and its references are up to date."""
import json
import re
import shutil

from harness.process import ROOT
from harness.project import ProjectTest

DOCS = ROOT / "docs"
EXAMPLES = DOCS / "examples"


class Pages(ProjectTest):
    def test_the_guides_examples_print_what_it_says(self):
        guide = (DOCS / "language.md").read_text() + (ROOT / "README.md").read_text()
        examples = re.findall(r"```bl\n([^`]*)```\n\n```text\n([^`]*)```", guide)
        self.assertEqual(len(examples), guide.count("```bl"))
        for source, output in examples:
            with self.subTest(output=output):
                self.write("example.bl", source)
                self.assertEqual(self.bc("run", "example.bl").text, output)

    def test_every_option_is_described(self):
        page = (DOCS / "command-line.md").read_text()
        options = re.findall(r"(?m)^  (-[\w-]+)", self.bc("--help").text)
        self.assertGreater(len(options), 30)
        self.assertEqual([option for option in options if f"`{option}" not in page], [])

    def test_the_library_reference_is_current(self):
        self.start(ROOT / "scripts" / "library-reference", self.folder)
        self.assertEqual(self.names(), self.names(DOCS / "library"))
        stale = [name for name in self.names()
                 if (self.folder / name).read_text() != (DOCS / "library" / name).read_text()]
        self.assertEqual(stale, [], "run scripts/library-reference")


class Examples(ProjectTest):
    def test_json(self):
        self.assertIn("passed 100%", self.bc("test", EXAMPLES / "json.bl").text)
        value = {"b": [1, 2.5, None, {"é": "line\nbreak"}], "a": {}, "c": [True]}
        self.write("in.json", json.dumps(value))
        result = self.bc("run", EXAMPLES / "json.bl", "--file=in.json", "--sort")
        self.assertEqual(result.text,
                         json.dumps(value, indent=2, sort_keys=True, ensure_ascii=False) + "\n")

    def test_ray_tracer(self):
        source = EXAMPLES / "ray_tracer.bl"
        self.bc("run", source, "-w=64", "-s=2", "-t=1", "-o=debug.ppm")
        self.bc("run", "--release", source, "-w=64", "-s=2", "-t=3", "-o=release.ppm")
        image = (self.folder / "debug.ppm").read_bytes()
        self.assertEqual(image, (self.folder / "release.ppm").read_bytes())
        header = b"P6\n64 36\n255\n"
        self.assertEqual((image[:len(header)], len(image)), (header, len(header) + 64 * 36 * 3))
        self.assertGreater(len(set(image)), 100)

    def test_pack(self):
        shutil.copytree(EXAMPLES / "pack", self.folder, dirs_exist_ok=True)
        self.assertIn("Executed: 4, passed 100%", self.bc("build", "--test").text)
        self.start("bin/pack", "create", "all.pack", "modules")
        self.assertIn("zlib/zlib.bl", self.start("bin/pack", "list", "all.pack").text)
        self.start("bin/pack", "extract", "all.pack", "copy")
        self.start("diff", "-r", "modules", "copy")

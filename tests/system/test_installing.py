"""`cmake --install`, whose tree is also the archive's."""
import os
import shutil

from harness.process import compiler
from harness.project import ProjectTest

NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]


class Installing(ProjectTest):
    def install(self, status=0):
        return self.start("cmake", "--install", compiler().parent, "--strip", "--prefix",
                          self.folder / "tree", status=status)

    def test_the_tree_serves_an_unprivileged_user(self):
        self.install()
        self.install()
        self.assertEqual(self.names("tree/bin"), ["bc", "blc"])
        manual = self.folder / "tree/share/doc/bc-biscuit"
        shutil.copy(manual / "docs/examples/json.bl", self.folder)
        self.assertIn("libasmjit-dev.txt", self.names(manual / "licences"))
        self.assertIn("gdb_printers.py", self.names("tree/share/bc-biscuit"))

        self.folder.chmod(0o777)
        user = [*(NOBODY if os.getuid() == 0 else []), "env", "-i",
                "ASAN_OPTIONS=" + os.environ.get("ASAN_OPTIONS", "")]
        self.start(*user, "tree/bin/blc", "-init", "app")
        self.start(*user, "tree/bin/blc", "-build")
        self.assertEqual(self.start(*user, "bin/app").text, "Hello World!\n")
        self.assertEqual(self.start(*user, "tree/bin/bc", "run", "src/main.bl").text,
                         "Hello World!\n")
        self.assertIn("passed 100%", self.start(*user, "tree/bin/bc", "test", "json.bl").text)

    def test_another_program_is_not_replaced(self):
        calculator = self.write("tree/bin/bc", "a calculator")
        self.assertIn("--prefix", self.install(status=1).text)
        self.assertEqual(calculator.read_text(), "a calculator")

    def test_completion(self):
        self.install()
        for words, wanted in [("te", "test"), ("a.bl --rel", "--release"),
                              ("--checks = of", "off"), ("--target = arm", "arm64-apple-darwin")]:
            result = self.start("bash", "-c", f"""
                source tree/share/bc-biscuit/completion/bc.bash
                COMP_WORDS=(tree/bin/bc {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
                _bc_biscuit; echo "${{COMPREPLY[@]}}" """)
            self.assertEqual(result.text.strip(), wanted)

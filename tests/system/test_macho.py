"""Mach-O executables, which cannot meet a real dyld here, against what LLVM reads and writes."""
import hashlib
import re
import struct

from harness.platforms import MACOS, MACOS_ARM64
from harness.workbench import C_FILES, Workbench

STUBS = """\
--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: '/usr/lib/libSystem.B.dylib'
exports:
  - targets: [ x86_64-macos ]
    symbols: [ _only_on_intel ]
--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: '/usr/lib/system/libsystem_c.dylib'
exports:
  - targets: [ x86_64-macos, arm64-macos ]
    symbols: [ _abs ]
...
"""


class MachO(Workbench):
    def build(self, platform):
        objects = [self.compile_c(platform.c_compilers[0], C_FILES / name, "-fcommon")
                   for name in ("features.c", "features_other.c")]
        self.tool(*self.linker(platform), "executable", "ours", *objects)
        return objects

    def commands(self, name):
        return self.tool("llvm-objdump-19", "--macho", "--private-headers", name)

    def test_load_commands_are_those_of_lld(self):
        optional = {"LC_FUNCTION_STARTS", "LC_DATA_IN_CODE"}
        for platform in (MACOS, MACOS_ARM64):
            self.link_with_lld(platform, "theirs", *self.build(platform))
            ours, theirs = self.commands("ours"), self.commands("theirs")
            self.assertCountEqual(re.findall(r"cmd (LC_\w+)", ours),
                                  [each for each in re.findall(r"cmd (LC_\w+)", theirs)
                                   if each not in optional])
            for facts in (r"segname (\w+)\n +vmaddr(?:.*\n){4}.*prot (.*)\n.*prot (.*)\n.*\n(.*)",
                          r"name (/\S+)", r"platform (\w+)", r"minos (.*)",
                          r"MH_MAGIC_64 +(\w+) +(\w+) .* (EXECUTE)",
                          r"\b(NOUNDEFS|DYLDLINK|TWOLEVEL|PIE|MH_HAS_TLV_DESCRIPTORS)\b"):
                self.assertTrue(re.findall(facts, ours), facts)
                self.assertLessEqual(set(re.findall(facts, theirs)), set(re.findall(facts, ours)))

    def test_llvm_reads_the_loaders_tables(self):
        for platform in (MACOS, MACOS_ARM64):
            objects = self.build(platform)
            tables = self.tool("llvm-objdump-19", "--macho", "--bind", "--rebase", "--syms",
                               "--disassemble", "ours")
            self.assertRegex(tables, r"__thread_vars .* libSystem +__tlv_bootstrap")
            self.assertRegex(tables, r"__DATA_CONST +__mod_init_func .* pointer")
            self.assertIn("_other_function:", tables)
            self.tool(*self.linker(platform), "shared", "libother.dylib", objects[1])
            exports = self.tool("llvm-objdump-19", "--macho", "--exports-trie", "libother.dylib")
            self.assertCountEqual(re.findall(r"0x\w+ +_(.*)", exports),
                                  ["other_value", "other_pointer", "other_function", "overridden",
                                   "other_per_thread [per-thread]", "common_value"])
            self.link_with_lld(platform, "theirs", objects[0], "libother.dylib")

    def signature_of(self, name):
        """Checks the hashes, and returns the fields that any file's signature has alike."""
        file = (self.folder / name).read_bytes()
        start, size = map(int, re.findall(r"SIGNATURE\n.*\n.* (\d+)\n.* (\d+)",
                                          self.commands(name))[0])
        container = struct.unpack_from(">5I", file, start)
        directory = file[start + container[4]:]
        (magic, length, version, flags, hashes, name_offset, special, count, limit,
         *rest, code_size, code_flags) = struct.unpack_from(">9I4B4I4Q", directory)
        self.assertEqual((start + size, container[1], length, limit),
                         (len(file), size, len(directory), start))
        self.assertEqual(directory[name_offset:].split(b"\0")[0], name.encode())
        self.assertEqual(count, (limit + 4095) // 4096)
        self.assertEqual(code_size % 0x4000, 0)
        self.assertEqual(directory[hashes:], b"".join(
            hashlib.sha256(file[:limit][page:page + 4096]).digest()
            for page in range(0, limit, 4096)))
        return container[0], container[2:], magic, version, flags, special, rest, code_flags

    def test_the_signature_covers_every_page(self):
        self.link_with_lld(MACOS_ARM64, "theirs", *self.build(MACOS_ARM64))
        self.assertEqual(self.signature_of("ours"), self.signature_of("theirs"))

    def test_a_run_path_is_named_once(self):
        self.tool(*self.linker(MACOS), "executable", "a", *self.build(MACOS), "-rpath", "$ORIGIN",
                  "-rpath", "@loader_path")
        self.assertEqual(re.findall(r" path (\S+)", self.commands("a")), ["@loader_path"])

    def test_stub_files_say_what_exists(self):
        self.write("libSystem.tbd", STUBS)
        source = self.write("main.c", "int abs(int), only_on_intel(void);"
                            "int main(int n) { return abs(n) + only_on_intel(); }")
        for platform, complaint in ((MACOS, ""), (MACOS_ARM64, "Undefined symbol 'only_on_intel', "
                                                  "used by 'main' in main.o.\n")):
            part = self.compile_c(platform.c_compilers[0], source, "-fno-builtin")
            result = self.attempt(*self.linker(platform), "executable", "a", part, "-L.")
            self.assertEqual(result.text, complaint)

    def test_a_stray_comma_in_a_stub_file_is_an_error(self):
        self.write("libSystem.tbd", STUBS + "--- !tapi-tbd,\n")
        part = self.compile_c(MACOS.c_compilers[0], self.write("main.c", "int main() {}"))
        result = self.attempt(*self.linker(MACOS), "executable", "a", part, "-L.")
        self.assertIn("libSystem.tbd' is damaged", result.text)

    def test_universal_archives_and_unread_frameworks(self):
        for platform in (MACOS, MACOS_ARM64):
            main, other = self.build(platform)
            self.tool("llvm-ar-19", "--format=darwin", "rcs", f"{platform.triple}.a", other)
        self.tool("llvm-lipo-19", "-create", f"{MACOS.triple}.a", f"{MACOS_ARM64.triple}.a",
                  "-output", "both.a")
        self.tool(*self.linker(MACOS_ARM64), "executable", "a", main, "both.a",
                  "-framework", "Cocoa")
        self.assertIn("/System/Library/Frameworks/Cocoa.framework/Cocoa", self.commands("a"))
        self.assertIn("data 5 30", self.output_of(MACOS_ARM64, "a", 3))

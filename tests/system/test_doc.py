"""`bc doc`."""
from harness.project import ProjectTest

SOURCE = """\
    //! # Shapes
    //!
    //! Flat ones.
    #import "never/read"

    /// Two
    ///   lines.
    area :: fn (a: s32,
                b := 2) bool #inline { return missing; }
    old :: fn (p: *[4]u8, rest: ...) (n: s32, Error) #obsolete "Use area." #extern;
    Kind :: enum u8 {
        /// Round.
        DOT = 1; BOX;
    }
    Size :: struct #base Shape {
        /// Across.
        w: f32; h: f32;
    }
    both :: fn { area; fn (x: ?T) {}; }
    LIMIT :: 0x10;
    _hidden :: 1;
    #scope_private
    secret :: 2;
    """

PAGE = """\
# Shapes

Flat ones.

## area

```bl
area :: fn (a: s32, b :: 2) bool #inline
```

Two
  lines.

*File: shapes.bl*

## old

!!! warning
\tUse area.

```bl
old :: fn (p: *[4]u8, rest: ...) (n: s32, Error) #extern
```

*File: shapes.bl*

## Kind

```bl
Kind :: enum u8 {
    DOT = 1;
    BOX;
}
```

### Variants

* `DOT` - Round.

*File: shapes.bl*

## Size

```bl
Size :: struct #base Shape {
    w: f32;
    h: f32;
}
```

### Members

* `w` - Across.

*File: shapes.bl*

## both

```bl
both :: fn {
    area;
    fn (x: ?T);
}
```

*File: shapes.bl*

## LIMIT

```bl
LIMIT :: 0x10
```

*File: shapes.bl*
"""


class Doc(ProjectTest):
    def test_a_page(self):
        self.write("src/shapes.bl", SOURCE)
        self.bc("doc", "src/shapes.bl")
        self.assertEqual((self.folder / "out/shapes.md").read_text(), PAGE)

    def test_a_file_without_an_introduction(self):
        self.write("empty.bl", "")
        self.bc("-doc", "--doc-out-dir=a/b", "empty.bl")
        self.assertEqual((self.folder / "a/b/empty.md").read_text(), "# empty.bl\n")

    def test_mistakes(self):
        self.write("bad.bl", "a :: 1")
        self.bc("doc", "bad.bl", status=6)
        self.bc("doc", "missing.bl", status=1)
        self.assertEqual(self.names(), ["bad.bl"])

"""Writes a program that leans on polymorphs, compile-time types and the standard containers.

Each component declares its own struct and enum, so each asks for new instances of everything.
"""
from pathlib import Path

PART_LINES = 1000

PRELUDE = """\
#import "std/array"
#import "std/bucket_array"
#import "std/math"
#import "std/print"
#import "std/static_array"
#import "std/table"

checksum: u64;
note :: fn (value: ?T) { checksum = checksum * 31 + cast(u64) value; }

Pair :: fn (A: type #comptime, B: type #comptime) type #comptime {
    return struct { first: A; second: B; };
}

Ring :: fn (T: type #comptime, SIZE: s64 #comptime) type #comptime {
    return struct { slots: [SIZE]T; next: s64; };
}

ring_put :: fn (ring: *?R, value: @R.slots.ptr) {
    ring.slots[ring.next % ring.slots.len] = value;
    ring.next += 1;
}

fold :: fn (items: []?T, start: ?R, step: *fn (total: R, item: *T) R) R {
    total := start;
    loop i := 0; i < items.len; i += 1 { total = step(total, &items[i]); }
    return total;
}

bytes_in :: fn (T: type #comptime, count: usize) usize #comptime {
    total: usize;
    loop i: usize = 0; i < count; i += 1 { total += sizeof(T); }
    return total;
}
"""

COMPONENT = """
Kind@ :: enum u8 { PLAIN; HEAVY; RARE; }

Item@ :: struct {
    id: s32;
    kind: Kind@;
    weight: f64;
    marks: [$]u16;
}

Store@ :: struct {
    items: [..]Item@;
    by_id: Table(s32, Item@);
    recent: Ring(Item@, $ + 1);
    pinned: StaticArray(Pair(s32, Kind@), 8);
    pool: BucketArray(Item@);
}

make_item@ :: fn (id: s32) Item@ {
    item := Item@.{ id = id, weight = cast(f64) (id * $ % 17) };
    item.kind = if id % 3 == 0 then Kind@.HEAVY else Kind@.PLAIN;
    item.marks[id % item.marks.len] = cast(u16) id;
    return item;
}

add_item@ :: fn (store: *Store@, item: Item@) {
    array_push(&store.items, item);
    tbl_insert(&store.by_id, item.id, item);
    ring_put(&store.recent, item);
    if item.kind == Kind@.HEAVY && store.pinned.len < 8 {
        sarray_push(&store.pinned, Pair(s32, Kind@).{ item.id, item.kind });
    }
    bucket_array_push(&store.pool, item);
}

drop_item@ :: fn (store: *Store@, id: s32) bool {
    loop i := 0; i < store.items.len; i += 1 {
        if store.items[i].id != id then continue;
        array_erase(&store.items, i);
        return tbl_erase(&store.by_id, id);
    }
    return false;
}

total_weight@ :: fn (store: *Store@) f64 {
    return fold(store.items, 0., &fn (total: f64, item: *Item@) f64 {
        return total + clamp(item.weight, 1., 12.);
    });
}

release_store@ :: fn (store: *Store@) {
    array_terminate(&store.items);
    tbl_terminate(&store.by_id);
    bucket_array_terminate(&store.pool);
}

run@ :: fn () {
    store: Store@;
    defer release_store@(&store);
    loop id := 1; id <= 20; id += 1 { add_item@(&store, make_item@(id)); }
    if drop_item@(&store, $) then note(store.items.len);
    sort(store.items, &fn (a: *Item@, b: *Item@) bool { return a.id > b.id; });
    found :: tbl_lookup_ptr(&store.by_id, 19);
    if found then note(found.kind);
    swap(&store.items[0], &store.items[1]);
    note(max(store.items[0].id, $));
    note(total_weight@(&store));
    note(store.recent.next + store.pinned.len);
    note(bytes_in(Item@, $));
    note(enum_count(Kind@));
}
"""


def generate(lines: int, folder: Path) -> int:
    """Writes main.bl and its parts, and gives the true number of lines."""
    size = COMPONENT.count("\n") + 1
    components = [COMPONENT.replace("@", str(number)).replace("$", str(2 + number % 7))
                  for number in range(lines // size)]
    step = PART_LINES // size
    files = {f"part_{start:05}.bl": "".join(components[start:start + step])
             for start in range(0, len(components), step)}
    loads = "".join(f'#load "{name}"\n' for name in files)
    calls = "".join(f"    run{number}();\n" for number in range(len(components)))
    files["main.bl"] = (f'{PRELUDE}\n{loads}\nmain :: fn () s32 {{\n{calls}'
                        '    print("%\\n", checksum);\n    return 0;\n}\n')
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return sum(text.count("\n") for text in files.values())

version: 20261220
src: debug_allocator.bl

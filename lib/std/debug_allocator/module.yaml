src: debug_allocator.bl

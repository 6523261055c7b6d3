src: untyped_array.bl

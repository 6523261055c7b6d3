src: static_array.bl

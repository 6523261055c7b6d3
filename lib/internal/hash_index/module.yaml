src: hash_index.bl

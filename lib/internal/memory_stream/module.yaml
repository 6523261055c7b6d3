src: memory_stream.bl

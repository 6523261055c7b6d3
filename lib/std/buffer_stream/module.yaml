src: buffer_stream.bl

src: growing_buffer_stream.bl

src: io.bl

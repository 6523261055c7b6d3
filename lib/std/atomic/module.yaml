src: atomic.bl

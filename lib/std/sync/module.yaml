src: sync.bl

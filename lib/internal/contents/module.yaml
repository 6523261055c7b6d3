src: contents.bl

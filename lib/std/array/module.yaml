src: array.bl

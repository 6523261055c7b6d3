src: sort.bl

src: arena.bl

src: math.bl, primitives.bl

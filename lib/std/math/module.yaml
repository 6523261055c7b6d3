version: 20261220
src: math.bl, primitives.bl

version: 20261220
src: io.bl
